import type { Provider } from '../../../platform/container/provider.ts';
import { barFeed } from './provider.ts';

export const barFeedProviders: readonly Provider[] = [barFeed];
