import type { Provider } from '../platform/container/provider.ts';
import { barBroker } from './broker/bars/provider.ts';
import { bookBroker } from './broker/book/provider.ts';
import { fixBroker } from './broker/fix/provider.ts';
import { esper, typeFilter } from './cep/providers.ts';
import { csvRows } from './csv/provider.ts';
import { barFeed } from './marketdata/bars/provider.ts';
import { bogusFeed } from './marketdata/bogus/provider.ts';
import { ccxtFeed } from './marketdata/ccxt/provider.ts';
import { csvFeed } from './marketdata/csv/provider.ts';
import { itchFeed } from './marketdata/itch/provider.ts';
import { lobsterFeed } from './marketdata/lobster/provider.ts';
import { tardisFeed } from './marketdata/tardis/provider.ts';
import { emitter } from './remote/emitter.ts';
import { gateway } from './remote/host/gateway.ts';
import { receiver } from './remote/receiver.ts';
import { standIn } from './remote/stand-in/provider.ts';
import { riskLimits } from './risk/provider.ts';
import { fileSink } from './sink/file.ts';
import { systemSink } from './sink/system.ts';
import { strategyProvider } from './strategy/provider.ts';

/** The built-in providers, in the order of `tickwire run --help`. */
export const providers: readonly Provider[] = [
  systemSink,
  fileSink,
  strategyProvider,
  bogusFeed,
  lobsterFeed,
  itchFeed,
  tardisFeed,
  csvFeed,
  barFeed,
  ccxtFeed,
  typeFilter,
  esper,
  csvRows,
  bookBroker,
  barBroker,
  fixBroker,
  riskLimits,
  receiver,
  emitter,
  gateway,
  standIn,
];
