import type { Provider } from '../../../platform/container/provider.ts';
import { bookBroker } from './provider.ts';

export const bookProviders: readonly Provider[] = [bookBroker];
