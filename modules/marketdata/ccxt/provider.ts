import type { Module } from '../../../platform/container/module.ts';
import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { liveFeed } from '../../../platform/market/live-feed.ts';
import { exchangeMaker, parseOrigin } from './exchange.ts';
import { CcxtSource } from './source.ts';

export const ccxtFeed = defineProvider({
  urn: 'metc:mdata:ccxt',
  description: 'live books, trades and funding from a crypto exchange, through the package ccxt',
  options: {
    exchange: option.text(),
    depth: option.number({ integer: true, min: 1, max: 100_000 }).default(1000),
    url: option.custom(parseOrigin).optional(),
    apiKey: option.secret().optional(),
    secret: option.secret().optional(),
    password: option.secret().optional(),
  },
  create({ exchange, depth, url, ...secrets }, context) {
    const module: Module = liveFeed(context, async (publish) => {
      const credentials: Record<string, string> = {};
      for (const [name, secret] of Object.entries(secrets)) if (secret) credentials[name] = context.reveal(secret);
      const maker = await exchangeMaker(exchange, credentials, url);
      return CcxtSource.open(maker, depth, context, publish, module.feed!.opening?.symbols);
    });
    return module;
  },
});
