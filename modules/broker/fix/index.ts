import type { Provider } from '../../../platform/container/provider.ts';

export const fixProviders: readonly Provider[] = [];
