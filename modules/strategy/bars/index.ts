// The public names of the bar API.
export type { Bar as BarMessage } from '../../../platform/model/market.ts';
