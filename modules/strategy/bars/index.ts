// The public names of the bar API.
export type { Figures } from '../../../platform/trading/figures.ts';
