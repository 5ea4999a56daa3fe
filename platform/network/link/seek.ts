import { setTimeout as sleep } from 'node:timers/promises';
import { stopwatchMs } from '../../kernel/wall.ts';
import { UserError } from '../../model/errors.ts';
import { printable } from '../../text/format.ts';
import { agentHint } from '../agent-service.ts';
import { agentSubject } from '../subjects.ts';
import type { Exchange } from './exchange.ts';
import type { FindRequest, Peer } from './schema.ts';

/** How long a module of another agent has to appear. */
export const APPEAR_MS = 10_000;
/** From then on, an agent that is still running its commands file answers too. */
const IMPATIENT_MS = 3000;
const ASK_MS = 1000;
const PAUSE_MS = { first: 50, later: 500 };

export interface Sought extends Pick<FindRequest, 'reference' | 'role'> {
  readonly agent: string;
}

/** Where a module is, and the id for a link to it. */
export interface Found {
  readonly link: string;
  readonly peer: Peer;
  readonly urn: string;
  readonly self: Peer;
}

/** Asks for a module until it is there. Gives undefined once `isOff`; throws when it is refused, or `isUrgent` and late. */
export async function seek(
  exchange: Exchange,
  { agent, reference, role }: Sought,
  isUrgent: () => boolean,
  isOff: () => boolean,
): Promise<Found | undefined> {
  const { nats, self } = exchange;
  const fail = (cause: string): UserError => new UserError(`${reference}@${agent}: ${printable(cause)}`);
  if (agent === self.agent) throw fail(`${agent} is this agent; leave out the "@${agent}"`);
  const checks = await exchange.start();
  const started = stopwatchMs();
  for (let deadline = started + APPEAR_MS; !isOff();) {
    const isImpatient = stopwatchMs() - started > IMPATIENT_MS;
    const request: FindRequest = { reference, role, isJournaled: self.isJournaled, isImpatient };
    const reply = await nats.ask(agentSubject(agent, 'find'), request, ASK_MS);
    const answer = checks.isFindAnswer(reply) ? reply : undefined;
    if (isOff()) break;
    if (answer?.urn !== undefined) return { link: nats.client.nuid.next(), peer: answer.peer, urn: answer.urn, self };
    if (answer?.isFinal) throw fail(answer.error ?? 'it was refused');
    if (!isUrgent()) deadline = stopwatchMs() + APPEAR_MS;
    else if (stopwatchMs() > deadline) {
      const waited = `after ${APPEAR_MS / 1000} s`;
      if (reply === 'nobody')
        throw fail(`${waited}, no agent ${agent} is running${await agentHint(nats, agent, self.agent)}`);
      throw fail(`${waited}, ${answer?.error ?? `${nats.isConnected ? agent : nats.place} does not answer`}`);
    }
    await sleep(stopwatchMs() - started < APPEAR_MS ? PAUSE_MS.first : PAUSE_MS.later);
  }
  return undefined;
}
