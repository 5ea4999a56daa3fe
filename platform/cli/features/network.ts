import type { RunFeature } from '../run-feature.ts';
import type { Verb } from '../verb.ts';

export const networkFeatures: readonly RunFeature[] = [];
export const networkVerbs: readonly Verb[] = [];
