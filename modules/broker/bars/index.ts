import type { Provider } from '../../../platform/container/provider.ts';
import { barBroker } from './provider.ts';

export const barBrokerProviders: readonly Provider[] = [barBroker];
