import { setTimeout as sleep } from 'node:timers/promises';
import type { Exchange } from 'ccxt';
import type { ModuleContext } from '../../../platform/container/module.ts';
import { stopwatchMs, wallTime } from '../../../platform/kernel/wall.ts';
import type { LiveSource, Publish } from '../../../platform/market/live-feed.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { hint } from '../../../platform/text/nearest.ts';
import { Connection, type Send } from './connection.ts';
import type { ExchangeMaker } from './exchange.ts';

const FIRST_DELAY_MS = 250;
const MAX_DELAY_MS = 30_000;

/**
 * Keeps a connection to an exchange up. After any fault it begins afresh with a new client, since what a client still
 * holds of its books and subscriptions then differs from one exchange to the next.
 */
export class CcxtSource implements LiveSource {
  private readonly watched: string[] = [];
  /** Those for which a disconnect has gone out, and no data since. */
  private readonly cutOff = new Set<string>();
  private readonly closing = new AbortController();
  private connection: Connection | undefined;

  private constructor(
    private readonly maker: ExchangeMaker,
    private readonly depth: number,
    private readonly context: ModuleContext,
    private readonly publish: Publish,
    readonly symbols: readonly string[],
    first: Exchange | undefined,
  ) {
    this.stayConnected(first).catch((error: unknown) => context.fail(error));
  }

  /** With the symbols `known` from an earlier start it waits for an exchange that is away, so that an agent can resume. */
  static async open(
    maker: ExchangeMaker,
    depth: number,
    context: ModuleContext,
    publish: Publish,
    known: readonly string[] | undefined,
  ): Promise<CcxtSource> {
    const exchange = await dial(maker).catch((error: unknown) => {
      if (known !== undefined && !maker.isFatal(error)) return undefined;
      throw new UserError(`the markets of ${maker.id} could not be loaded: ${maker.describe(error)}`);
    });
    const symbols = exchange === undefined ? known! : Object.keys(exchange.markets ?? {});
    return new CcxtSource(maker, depth, context, publish, symbols, exchange);
  }

  watch(symbol: string): void {
    if (!this.symbols.includes(symbol))
      return this.context.warn(`${this.maker.id} has no market ${symbol}${hint(symbol, this.symbols)}`);
    this.watched.push(symbol);
    this.connection?.watch(symbol);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.connection?.close();
  }

  private async stayConnected(first: Exchange | undefined): Promise<void> {
    const { maker } = this;
    const { signal } = this.closing;
    for (let ready = first, delayMs = FIRST_DELAY_MS; !signal.aborted; ready = undefined) {
      const began = stopwatchMs();
      const fault = await this.stream(ready).catch((error: unknown) => error);
      if (signal.aborted) return;
      this.reportDisconnect();
      if (maker.isFatal(fault)) throw new UserError(maker.describe(fault));
      if (stopwatchMs() - began > MAX_DELAY_MS) delayMs = FIRST_DELAY_MS;
      this.context.warn(`no connection to ${maker.id}: ${maker.describe(fault)}; trying again in ${delayMs / 1000} s`);
      await sleep(delayMs, undefined, { signal }).catch(() => {});
      delayMs = Math.min(MAX_DELAY_MS, 2 * delayMs);
    }
  }

  /** Ends with the connection's first fault, or when it is closed. */
  private async stream(ready: Exchange | undefined): Promise<void> {
    const connection = new Connection(ready ?? (await dial(this.maker)), this.depth, this.send);
    try {
      if (this.closing.signal.aborted) return;
      this.connection = connection;
      for (const symbol of this.watched) connection.watch(symbol);
      await connection.ended;
    } finally {
      this.connection = undefined;
      // A dead line takes long to close, and the books must not stand stale meanwhile.
      void connection.close();
    }
  }

  private readonly send: Send = (symbol, write) => {
    const time = this.now();
    this.publish((writer) => {
      writer.begin(time);
      write(writer, time);
      if (this.cutOff.delete(symbol)) writer.event({ type: 'marketstat', time, symbol, status: 'trading' });
    });
  };

  private reportDisconnect(): void {
    const time = this.now();
    this.publish((writer) => {
      for (const symbol of this.watched.filter((watched) => !this.cutOff.has(watched))) {
        this.cutOff.add(symbol);
        writer.begin(time);
        writer.clear(symbol);
        writer.event({ type: 'marketstat', time, symbol, status: 'disconnected' });
      }
    });
  }

  private now(): number {
    return Math.max(wallTime(), this.context.now());
  }
}

async function dial(maker: ExchangeMaker): Promise<Exchange> {
  const exchange = maker.make();
  // Without it, ccxt refuses an address that is ws:// and not wss://.
  await exchange.loadHttpProxyAgent();
  await exchange.loadMarkets();
  return exchange;
}
