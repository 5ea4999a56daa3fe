import type { RunFeature } from '../run-feature.ts';

export const pageFeatures: readonly RunFeature[] = [];
