import type { Provider } from '../../../platform/container/provider.ts';

export const barBrokerProviders: readonly Provider[] = [];
