import { inject, injectable } from 'inversify';
import { Subject } from 'rxjs';
import type { Effect } from '../journal/committer.ts';
import type { SinkEntry } from '../journal/records.ts';
import { isOrderRequest, type Message } from '../model/messages.ts';
import type { OrderRequest } from '../model/orders.ts';
import { TERMINAL, type Terminal } from './terminal.ts';

/** `live`: effects leave. `recovery`: a journal is being re-run in silence. `replay`: re-run with its printing shown. */
export type Mode = 'live' | 'recovery' | 'replay';

export interface Outcome {
  readonly effects: readonly Effect[];
  readonly sink: readonly SinkEntry[];
  readonly orders: readonly OrderRequest[];
}

/** Gathers what the input at hand gives rise to, for the sequencer to journal and then release. */
@injectable()
export class Outbox {
  mode: Mode = 'live';
  /** All that strategies emit, and the reports on their orders, as it happens. Observers must change nothing. */
  readonly activity = new Subject<Message>();
  private effects: Effect[] = [];
  private sink: SinkEntry[] = [];
  private orders: OrderRequest[] = [];

  constructor(@inject(TERMINAL) private readonly terminal: Terminal) {}

  /** Does `effect` once the input is journaled; never, when a journal is re-run. */
  effect(effect: Effect): void {
    if (this.mode === 'live') this.effects.push(effect);
  }

  print(line: string): void {
    if (this.mode !== 'recovery') this.effects.push(() => this.terminal.print(line));
  }

  tell(line: string): void {
    if (this.mode !== 'recovery') this.effects.push(() => this.terminal.tell(line));
  }

  noteForSink(from: string, message: Message): void {
    if (this.mode === 'live') this.sink.push([from, message]);
  }

  noteActivity(message: Message): void {
    if (isOrderRequest(message)) this.orders.push(message);
    if (this.activity.observed) this.activity.next(message);
  }

  take(): Outcome {
    const { effects, sink, orders } = this;
    [this.effects, this.sink, this.orders] = [[], [], []];
    return { effects, sink, orders };
  }
}
