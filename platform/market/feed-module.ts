import type { Observable } from 'rxjs';
import type { FlowRequest, Module, ModuleContext } from '../container/module.ts';
import type { Message } from '../model/messages.ts';
import { Feed, type FeedInput, type FeedKind } from './feed.ts';

/** A market-data module, less its edge. */
export abstract class FeedModule implements Module {
  readonly feed: Feed;

  constructor(
    protected readonly context: ModuleContext,
    kind: FeedKind | undefined,
  ) {
    this.feed = new Feed(context, kind);
  }

  get keepsAgentUp(): boolean {
    return this.feed.kind === 'live';
  }

  start(): void {
    this.feed.start();
  }

  stop(): void {
    this.feed.stop();
  }

  emit(request: FlowRequest): Observable<Message> {
    return this.feed.emit(request);
  }

  onInput(payload: unknown, bytes: Uint8Array | undefined): void {
    this.feed.onInput(payload as FeedInput, bytes);
  }

  onReady(): void {
    this.feed.demands.next();
  }

  summary(): readonly string[] {
    return this.feed.summary();
  }

  abstract connect(): void | Promise<void>;
  abstract disconnect(): void | Promise<void>;
}
