import type { Time } from '../model/market.ts';
import type { Broker } from './broker.ts';

/** What a bar strategy has to know of a broker that matches on bars. */
export interface BarBroker extends Broker {
  /** Orders that are sent just before it matches a bar get that bar's open. */
  readonly cheatsOnOpen: boolean;
  /** The clock's time when it last matched. */
  readonly matchedAt: Time;
}

export function isBarBroker(broker: Broker | undefined): broker is BarBroker {
  return broker !== undefined && 'matchedAt' in broker;
}
