import { defineProvider, type Provider } from '../../platform/container/provider.ts';
import { Network } from '../../platform/network/network.ts';

const gateway = defineProvider({
  urn: 'metc:remote:gateway',
  description: 'always running; with --nats, it shows this agent to others',
  instances: [{ name: 'network', started: true, hidden: true }],
  create: (_, { service }) => ({ connect: () => service(Network).online.next() }),
});

export const remoteProviders: readonly Provider[] = [gateway];
