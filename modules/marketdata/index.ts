import type { Provider } from '../../platform/container/provider.ts';

export const feedProviders: readonly Provider[] = [];
