import type { Provider } from '../../../platform/container/provider.ts';

export const barFeedProviders: readonly Provider[] = [];
