import { setTimeout as sleep } from 'node:timers/promises';
import type { Subscription } from 'nats';
import type { UserError } from '../model/errors.ts';
import { type Nats, type NoAnswer, objectIn } from './nats.ts';
import { agentSubject } from './subjects.ts';

const ANSWER_MS = 2000;
/** How long a claim waits for another that was made at the same moment. */
const RIVALS_MS = 60;

/** What an agent says when it is asked who has its name. */
export interface Holder {
  /** Of the process. */
  readonly id: string;
  /** Its journal is in JetStream, so another agent may stand by for it. */
  readonly takesStandbys: boolean;
}

/** An agent's name on a server. To hold one is to answer on its subject, so it is free once its process has died. */
export class AgentName {
  private readonly holder: Holder;
  private subscription: Subscription | undefined;

  constructor(
    private readonly nats: Nats,
    readonly name: string,
    takesStandbys: boolean,
  ) {
    this.holder = { id: nats.client.nuid.next(), takesStandbys };
  }

  get id(): string {
    return this.holder.id;
  }

  askHolder(timeoutMs = ANSWER_MS): Promise<Holder | NoAnswer> {
    return this.nats.ask<Holder>(agentSubject(this.name, 'who'), {}, timeoutMs);
  }

  /** Takes the name if it is free. Otherwise gives the error that says why not. */
  async claim(): Promise<UserError | undefined> {
    const holder = await this.askHolder();
    if (holder !== 'nobody') return this.taken(holder);
    this.hold();
    // Of two that see each other, the one with the higher id gives way. A rival that is still there after that never saw this one.
    let rival = await this.findRival();
    if (rival !== undefined && rival.id > this.id) rival = await sleep(2 * RIVALS_MS).then(() => this.findRival());
    if (rival === undefined) return undefined;
    this.release();
    return this.taken(rival);
  }

  hold(): void {
    this.subscription ??= this.nats.listen(agentSubject(this.name, 'who'), (request) =>
      request.respond(JSON.stringify(this.holder)),
    );
  }

  release(): void {
    this.subscription?.unsubscribe();
    this.subscription = undefined;
  }

  taken(holder: Holder | 'silence'): UserError {
    const how =
      holder === 'silence'
        ? 'is connected already, though it does not answer; end it, or give another --name'
        : `is running already; give another --name${holder.takesStandbys ? ', or --journal nats to stand by for it' : ''}`;
    return this.nats.error(`the name is taken: an agent named ${this.name} ${how}`);
  }

  private async findRival(): Promise<Holder | undefined> {
    const { nats } = this;
    const claims: Partial<Holder>[] = [];
    const answers = nats.listen(nats.client.createInbox(), (answer) => claims.push(objectIn(answer) ?? {}));
    nats.connection.publish(agentSubject(this.name, 'who'), '{}', { reply: answers.getSubject() });
    // The round trips keep a slow server, or a stall of this process, from using the time up.
    await nats.flush();
    await sleep(RIVALS_MS);
    await nats.flush();
    answers.unsubscribe();
    return claims.find((claim): claim is Holder => claim.id !== undefined && claim.id !== this.id);
  }
}
