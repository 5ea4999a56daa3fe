import { setTimeout as sleep } from 'node:timers/promises';
import type { Provider } from '../container/provider.ts';
import { describeError, UserError } from '../model/errors.ts';
import type { Nats } from '../network/nats.ts';
import { printable } from '../text/format.ts';
import { checkFiles } from './make-plan.ts';
import type { Plan } from './plan.ts';
import { ANSWER_TIMEOUT_MS, type Offer, OFFERS_SUBJECT, SWEEP_ID, sweepSubject } from './queue.ts';

const LISTEN_MS = 300;
const MAX_PLAN_BYTES = 64 << 20;
/** A sweep that has not answered this many times in a row is over. */
const MAX_MISSES = 10;

export interface OfferWatch {
  readonly nats: Nats;
  readonly version: string;
  readonly providers: readonly Provider[];
  /** Kept to the sweeps that are under way and can be done on this machine. */
  readonly plans: Map<string, Plan>;
  readonly tell: (line: string) => void;
  readonly stopped: AbortSignal;
}

/** Undefined if the sweep does not answer. */
async function fetchPlan({ nats, version, providers }: OfferWatch, offer: Offer): Promise<Plan | undefined> {
  if (offer.version !== version) throw new UserError(`it is of Tickwire ${offer.version}, and this is ${version}`);
  const reply = await nats.connection
    .request(sweepSubject(offer.id, 'plan'), '', { timeout: ANSWER_TIMEOUT_MS })
    .catch(() => undefined);
  if (reply === undefined) return undefined;
  const { gunzipSync } = await import('node:zlib');
  const plan = {
    ...(JSON.parse(gunzipSync(reply.data, { maxOutputLength: MAX_PLAN_BYTES }).toString()) as Plan),
    id: offer.id,
  };
  checkFiles(plan, providers);
  return plan;
}

/** Follows which sweeps are under way, until it is stopped. */
export async function watchOffers(watch: OfferWatch): Promise<void> {
  const { nats, plans, tell, stopped } = watch;
  const misses = new Map<string, number>();
  while (!stopped.aborted) {
    const [offers] = await Promise.all([
      nats.askAll<Offer>(OFFERS_SUBJECT, {}, LISTEN_MS).catch(() => []),
      sleep(LISTEN_MS),
    ]);
    for (const [id, count] of misses) {
      if (count < MAX_MISSES) misses.set(id, count + 1);
      else [misses, plans].forEach((known) => known.delete(id));
    }
    for (const offer of offers.filter(({ id }) => typeof id === 'string' && SWEEP_ID.test(id))) {
      try {
        if (!misses.has(offer.id)) {
          const plan = await fetchPlan(watch, offer);
          if (plan === undefined) continue;
          plans.set(plan.id, plan);
          tell(printable(`working for the sweep of ${plan.file.name}`));
        }
      } catch (error) {
        tell(printable(`warning: a sweep is left to other workers: ${describeError(error)}`));
      }
      misses.set(offer.id, 0);
    }
  }
}
