import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { schemeFrom, schemeOptions } from '../../../platform/trading/scheme.ts';
import { BookSimulator } from './simulator.ts';

const MAX_LATENCY_MS = 3_600_000;

export const bookBroker = defineProvider({
  urn: 'metc:broker:book',
  description: "a simulator that merges orders into a feed's order book",
  options: {
    feed: option.text().optional(),
    latency: option.number({ min: 0, max: MAX_LATENCY_MS }).default(0),
    cash: option.number().default(0),
    ...schemeOptions,
  },
  symbolOptions: schemeOptions,
  create(options, context) {
    const { bySymbol } = options as typeof options & { bySymbol: ReadonlyMap<string, typeof options> };
    return new BookSimulator(context, {
      feed: options.feed,
      latencyMs: options.latency,
      cash: options.cash,
      schemeFor: (symbol) => schemeFrom(bySymbol.get(symbol) ?? options),
    });
  },
});
