import type { Provider } from '../platform/container/provider.ts';
import { barBrokerProviders } from './broker/bars/index.ts';
import { bookProviders } from './broker/book/index.ts';
import { fixProviders } from './broker/fix/index.ts';
import { cepProviders } from './cep/index.ts';
import { csvRows } from './csv/provider.ts';
import { barFeedProviders } from './marketdata/bars/index.ts';
import { bogusFeed } from './marketdata/bogus/provider.ts';
import { feedProviders } from './marketdata/index.ts';
import { lobsterFeed } from './marketdata/lobster/provider.ts';
import { remoteProviders } from './remote/index.ts';
import { riskLimits } from './risk/provider.ts';
import { fileSink } from './sink/file.ts';
import { systemSink } from './sink/system.ts';
import { strategyProvider } from './strategy/provider.ts';

/** The built-in providers. */
export const providers: readonly Provider[] = [
  systemSink,
  fileSink,
  strategyProvider,
  bogusFeed,
  lobsterFeed,
  ...feedProviders,
  ...barFeedProviders,
  ...cepProviders,
  csvRows,
  ...bookProviders,
  ...barBrokerProviders,
  ...fixProviders,
  riskLimits,
  ...remoteProviders,
];
