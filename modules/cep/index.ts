import type { Provider } from '../../platform/container/provider.ts';

export const cepProviders: readonly Provider[] = [];
