import type { Provider } from '../../platform/container/provider.ts';
import { ccxtFeed } from './ccxt/provider.ts';
import { csvFeed } from './csv/provider.ts';
import { itchFeed } from './itch/provider.ts';
import { tardisFeed } from './tardis/provider.ts';

export const feedProviders: readonly Provider[] = [itchFeed, tardisFeed, csvFeed, ccxtFeed];
