import type { Provider } from '../../../platform/container/provider.ts';
import { riskLimits } from '../../risk/provider.ts';
import { bookBroker } from './provider.ts';

export const bookProviders: readonly Provider[] = [bookBroker, riskLimits];
