import type { Msg, Subscription } from 'nats';
import { Dispatcher } from '../../agent/dispatcher.ts';
import { Halt } from '../../container/halt.ts';
import type { ModuleContext } from '../../container/module.ts';
import { SETTINGS, type Settings } from '../../container/settings.ts';
import { Committer } from '../../journal/committer.ts';
import { Ids } from '../../kernel/ids.ts';
import { describeError } from '../../model/errors.ts';
import { counted } from '../../text/format.ts';
import { type Nats, objectIn } from '../nats.ts';
import { Network } from '../network.ts';
import { agentSubject } from '../subjects.ts';
import type { Channel } from './channel.ts';
import { Exchange } from './exchange.ts';
import type { FindAnswer, FindRequest, Peer } from './schema.ts';

/** How long the agent's end waits: for answers, for a server that is away, and for anything at all after a signal. */
const WAIT_MS = { answers: 10_000, server: 60_000, last: 1000 };

/** The gateway's edge. It answers those who look for a module, and sees that all is delivered before the agent ends. */
export class Port {
  readonly exchange: Exchange;
  private readonly finding: Subscription;
  private readonly halt: Halt;

  constructor(
    private readonly nats: Nats,
    private readonly context: ModuleContext,
    private readonly find: (request: FindRequest) => Omit<FindAnswer, 'peer'>,
  ) {
    const { service } = context;
    const agent = service<Settings>(SETTINGS).name;
    const self: Peer = { run: service(Ids).runId, agent, isJournaled: service(Committer).isJournaled };
    this.halt = service(Halt);
    this.exchange = new Exchange(nats, self, context);
    const abort = (error: unknown): void => context.abort(error);
    this.finding = nats.listen(agentSubject(agent, 'find'), (request) => void this.answer(request).catch(abort));
    service(Network).goOnline(this.exchange);
    if (this.exchange.hasLinks) this.exchange.start().catch(abort);
  }

  async leave(): Promise<void> {
    const { exchange, halt } = this;
    this.finding.unsubscribe();
    const isHalted = (): boolean => halt.requested;
    const isAnswered = ({ link: { user }, isSettled }: Channel): boolean =>
      !user?.isBusy && (isSettled || !user?.awaitsAnswers);
    for (const { link, isSettled } of await exchange.waitFor(isAnswered, WAIT_MS.answers, isHalted)) {
      if (!halt.requested && link.user?.awaitsAnswers && (!isSettled || link.user.isBusy))
        link.context.warn(`${link.peer.agent} has not answered all that it was sent; this agent ends without that`);
    }
    const undelivered = await exchange.waitFor(({ isDelivered }) => isDelivered, WAIT_MS.server, isHalted);
    for (const { link } of halt.requested ? [] : undelivered)
      halt.abort(this.nats.error(`${counted(link.backlog, 'message')} could not be sent to ${link.peer.agent}`));
  }

  noteShutdown(): void {
    this.exchange.isFrozen = this.mayResume;
  }

  async close(): Promise<void> {
    const { exchange, nats } = this;
    this.finding.unsubscribe();
    const isOff = (): boolean => exchange.committer.isBroken || !nats.isConnected;
    const isOver = ({ isDelivered, sender }: Channel): boolean => isDelivered || (exchange.isFrozen && sender.isIdle);
    await exchange.waitFor(isOver, this.halt.requested ? WAIT_MS.last : WAIT_MS.answers, isOff);
    await exchange.stop(!this.mayResume);
  }

  private get mayResume(): boolean {
    const { committer } = this.exchange;
    return committer.isJournaled && (committer.isBroken || !this.context.service(Dispatcher).hasEnded);
  }

  /** Whatever is asked, the answer says which run has this name. */
  private async answer(message: Msg): Promise<void> {
    const { exchange } = this;
    const found = await this.look(objectIn(message));
    if (this.finding.isClosed() || exchange.committer.isBroken) return;
    message.respond(JSON.stringify({ peer: exchange.self, ...found } satisfies FindAnswer));
  }

  private async look(request: Record<string, unknown> | undefined): Promise<Omit<FindAnswer, 'peer'>> {
    if (request?.reference === undefined || this.finding.isClosed()) return {};
    try {
      const checks = await this.exchange.start();
      return checks.isFindRequest(request) ? this.find(request) : {};
    } catch (error) {
      // Another agent's question must not end this one.
      return { error: describeError(error), isFinal: true };
    }
  }
}
