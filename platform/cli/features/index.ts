import type { RunFeature } from '../run-feature.ts';
import { controlFeature } from './control.ts';
import { watchFeature } from './watch.ts';
import { journalFeature } from './journal.ts';
import { networkFeatures } from './network.ts';
import { pageFeatures } from './pages.ts';

/** The optional parts of `tickwire run`, in the order in which they are set up. */
export const RUN_FEATURES: readonly RunFeature[] = [
  journalFeature,
  ...networkFeatures,
  controlFeature,
  watchFeature,
  ...pageFeatures,
];
