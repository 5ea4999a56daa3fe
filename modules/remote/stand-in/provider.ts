import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { BrokerStandIn } from './broker.ts';
import { FeedStandIn } from './feed.ts';
import { ModuleStandIn } from './module.ts';

const STAND_INS = { feed: FeedStandIn, broker: BrokerStandIn, any: ModuleStandIn };

export const standIn = defineProvider({
  urn: 'metc:remote:module',
  description: 'stands in for URN@AGENT',
  standsInForRemotes: true,
  options: { address: option.text(), role: option.oneOf(['feed', 'broker', 'any']) },
  create: ({ address, role }, context) => new STAND_INS[role](context, address),
});
