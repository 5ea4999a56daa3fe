import type { Provider } from '../../../platform/container/provider.ts';

export const bookProviders: readonly Provider[] = [];
