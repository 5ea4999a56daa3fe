// A sweep's work queue in JetStream. docs/sweeps.md says what goes over each subject.
import type { StreamName } from '../network/subjects.ts';
import type { Combination } from './grid.ts';
import type { Outcome } from './plan.ts';

export const QUEUE: StreamName = { name: 'TICKWIRE_SWEEPS', subject: 'tickwire.sweep.runs.*' };
/** Every sweep that is under way answers here with an `Offer`. */
export const OFFERS_SUBJECT = 'tickwire.sweep.offers';
/** A sweep's id goes into subjects, and names its consumer. */
export const SWEEP_ID = /^[\w-]{1,64}$/;
/** A run whose worker has been silent for this long goes to another. */
export const SILENCE_MS = 5000;
export const ANSWER_TIMEOUT_MS = 3000;

export const sweepSubject = (id: string, purpose: 'runs' | 'plan' | 'outcome'): string =>
  `tickwire.sweep.${purpose}.${id}`;

export interface Offer {
  readonly id: string;
  /** Of Tickwire. Another version might fill orders otherwise. */
  readonly version: string;
}

/** A message of the queue. */
export interface Job {
  readonly number: number;
  readonly combination: Combination;
}

export interface Report {
  readonly number: number;
  readonly outcome: Outcome;
}
