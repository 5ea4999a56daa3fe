import type { Subscription } from 'rxjs';
import { OrderBook } from '../../platform/book/order-book.ts';
import { Directory } from '../../platform/container/directory.ts';
import { type Flow, type FlowOptions, Flows, type Stage } from '../../platform/container/flows.ts';
import type { Instance } from '../../platform/container/instance.ts';
import { Modules } from '../../platform/container/modules.ts';
import { type FundedBook, JoinedBook } from '../../platform/market/joined-book.ts';
import { describeError, UserError } from '../../platform/model/errors.ts';
import { AskedFeeds } from './asked-feeds.ts';
import type { Session, SessionPart } from './session.ts';

/** One module of a data flow: `'URN'`, `'URN;REQUEST'`, or the two apart. */
export type DataRequest = string | { readonly urn: string; readonly request?: string };

export const MAX_REQUESTS = 20_000;

/** The stage that asks a feed for symbols names them. */
type AskingStage = Stage & { readonly symbols?: readonly string[] };

interface Request {
  readonly id: number;
  /** Equal for requests that ask for the same. */
  readonly key: string;
  /** It brings data to the strategy, unlike a flow between other modules. */
  readonly isDataRequest: boolean;
  /** It was made at the start, so new code has to repeat it to keep it. */
  readonly isDeclared: boolean;
  readonly source: AskingStage;
  flow: Flow;
  ignored: FlowOptions['ignored'];
}

const listOf = (value: string | readonly string[], separator: string): string =>
  typeof value === 'string' ? value : (value?.join(separator) ?? '');

/** A strategy's data requests and flows. */
export class Subscriptions implements SessionPart {
  private readonly requests = new Map<number, Request>();
  /** The id of each request for bars, which is made only once however often it is asked for. */
  private readonly barRequests = new Map<string, number>();
  private readonly askedFeeds = new AskedFeeds();
  private feedStops: Subscription | undefined;
  private readonly flows: Flows;
  private readonly directory: Directory;
  /** During a reload: the old code's requests that the new has not repeated so far, and the new code's own. */
  private reload: { unrepeated: Set<Request>; fresh: Request[] } | undefined;

  constructor(private readonly session: Session) {
    this.flows = session.context.service(Flows);
    this.directory = session.context.service(Directory);
  }

  marketData(symbols: string | readonly string[], source: string | undefined, content?: string): number {
    const feed = (): Stage[] => [this.feedStage(symbols, source, content ? `:content=${content}` : '')];
    return this.request('requestMarketData', feed, this.session.ignoredTypes);
  }

  /** Gives the feed. It throws where other requests warn: a series that never gets a bar would hold `next` up for ever. */
  bars(symbol: string, source: string | undefined, moreText = ''): Instance {
    const { session } = this;
    const stage = this.feedStage(symbol, source, `:content=BARS${moreText}`);
    const key = `${stage.instance.urn};${stage.request}`;
    const open = this.requests.get(this.barRequests.get(key) ?? 0);
    const isOpen = open !== undefined && this.flows.get(open.id) !== undefined && !this.reload?.unrepeated.has(open);
    if (!isOpen && (session.isDeclaring || session.permits('requestBars')))
      this.barRequests.set(key, this.openOrThrow(true, {}, [stage, { instance: session.instance, request: '' }]));
    return stage.instance;
  }

  cep(statements: string | readonly string[], source: string): number {
    return this.request('requestCEPData', () => [
      { instance: this.cepModule(source), request: listOf(statements, ';\n') },
    ]);
  }

  processed(
    symbols: string | readonly string[],
    source: string,
    statements: string | readonly string[],
    cepSource: string,
  ): number {
    return this.request('requestProcessedMarketData', () => [
      this.feedStage(symbols, source, ''),
      { instance: this.cepModule(cepSource), request: listOf(statements, ';\n') },
    ]);
  }

  flow(appendSink: boolean, requests: readonly DataRequest[]): number {
    return this.open('createDataFlow', false, { appendSink }, () =>
      requests.flat().map((given) => {
        const [, urn, request = ''] =
          typeof given === 'string' ? /^([^;]*)(?:;(.*))?$/s.exec(given)! : [given, given.urn, given.request];
        return this.directory.stage(String(urn).trim(), request);
      }),
    );
  }

  cancel(id: number): void {
    const request = this.requests.get(id);
    if (request !== undefined && this.session.permits('cancelDataRequest', 'evenOnStop')) this.close(request);
  }

  cancelRequests(): void {
    if (!this.session.permits('cancelAllDataRequests', 'evenOnStop')) return;
    this.askedFeeds.removeAll();
    for (const request of this.requests.values()) if (request.isDataRequest) this.close(request);
  }

  /** A bare provider's name means the strategy's own namespace there. */
  cepModule(source: string): Instance {
    const { name } = this.session.context;
    return this.directory.use(/[:@]/.test(source) ? source : `metc:cep:${source}:${name}`);
  }

  /** From the feeds that the strategy asked for the symbol, or else from any that has it. */
  book(symbol: string): FundedBook {
    const asked = this.askedFeeds.of(symbol);
    if (asked !== undefined) return asked.length === 1 ? asked[0].market.book(symbol) : new JoinedBook(symbol, asked);
    const feeds = this.runningFeeds().map(({ module }) => module.feed!);
    const feed = feeds.find(({ market }) => market.channels.get(symbol)?.seen) ?? feeds.at(0);
    return feed?.market.book(symbol) ?? new OrderBook(symbol);
  }

  stop(): void {
    for (const request of this.requests.values()) if (request.isDataRequest) this.flows.cancel(request.flow);
    this.requests.clear();
    this.askedFeeds.removeAll();
    this.feedStops?.unsubscribe();
    this.feedStops = undefined;
  }

  beginReload(): void {
    this.reload = {
      unrepeated: new Set([...this.requests.values()].filter(({ flow }) => this.flows.get(flow.id))),
      fresh: [],
    };
  }

  endReload(succeeded: boolean): void {
    const { unrepeated, fresh } = this.reload!;
    this.reload = undefined;
    for (const request of succeeded ? [...unrepeated].filter(({ isDeclared }) => isDeclared) : fresh)
      this.close(request);
    if (!succeeded || this.session.ignoredTypes !== undefined) return;
    // The new code handles quotes, which the feed was sparing the old.
    for (const request of this.requests.values()) {
      if (request.ignored === undefined || this.flows.get(request.flow.id) === undefined) continue;
      this.flows.cancel(request.flow);
      request.flow = this.flows.open(request.flow.stages, { owner: this.session.instance });
      request.ignored = undefined;
    }
  }

  private runningFeeds(): Instance[] {
    return this.session.context.service(Modules).running.filter(({ module }) => module.feed !== undefined);
  }

  private feedStage(symbols: string | readonly string[], source: string | undefined, rest: string): AskingStage {
    const feeds = source === undefined ? this.runningFeeds() : [this.directory.use(source, 'feed')];
    if (feeds.length !== 1) throw new UserError(`it needs a source, for the agent has ${feeds.length} feeds running`);
    const [instance] = feeds;
    const list = listOf(symbols, ',');
    return { instance, request: `symbols=${list}${rest}`, symbols: list.split(',').map((written) => written.trim()) };
  }

  /** Only a feed is told what is `ignored`: a reload may open such a flow again, and a query would lose its windows. */
  private request(action: string, sources: () => Stage[], ignored?: FlowOptions['ignored']): number {
    const { instance } = this.session;
    return this.open(action, true, { ignored }, () => [...sources(), { instance, request: '' }]);
  }

  private open(action: string, isDataRequest: boolean, options: FlowOptions, findStages: () => Stage[]): number {
    const { session } = this;
    if (!session.isDeclaring && !session.permits(action)) return 0;
    try {
      return this.openOrThrow(isDataRequest, options, findStages());
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      session.warn(`${action} failed: ${describeError(error)}`);
      return 0;
    }
  }

  private openOrThrow(isDataRequest: boolean, options: FlowOptions, stages: AskingStage[]): number {
    const { session, reload } = this;
    const key = JSON.stringify([options.appendSink, ...stages.map(({ instance, request }) => [instance.urn, request])]);
    const repeated = [...(reload?.unrepeated ?? [])].find((request) => request.key === key);
    if (repeated !== undefined && reload?.unrepeated.delete(repeated)) return repeated.id;
    if (this.requests.size >= MAX_REQUESTS) throw new UserError(`a strategy has at most ${MAX_REQUESTS} requests open`);

    const flow = this.flows.open(stages, { ...options, owner: session.instance });
    const [source] = stages;
    const isDeclared = session.isStarting;
    const request = { id: flow.id, key, isDataRequest, isDeclared, source, flow, ignored: options.ignored };
    this.requests.set(request.id, request);
    this.noteSource(request);
    reload?.fresh.push(request);
    return request.id;
  }

  private noteSource({ id, source: { instance, symbols } }: Request): void {
    if (instance.module.feed === undefined || symbols === undefined) return;
    this.askedFeeds.add(id, instance.module.feed, symbols);
    this.feedStops ??= this.session.context
      .service(Modules)
      .stopped.subscribe(({ module: { feed } }) => feed && this.askedFeeds.removeFeed(feed));
  }

  private close({ id, flow, source: { instance, symbols = [] } }: Request): void {
    this.flows.cancel(flow);
    this.requests.delete(id);
    if (instance.module.feed !== undefined) this.askedFeeds.remove(id, instance.module.feed, symbols);
  }
}
