import type { Provider } from '../../platform/container/provider.ts';

export const remoteProviders: readonly Provider[] = [];
