import type { BookLevel } from '../book/book.ts';
import type { Side, Time } from '../model/market.ts';
import type { Table } from '../pages/table.ts';

/** How many levels of each side a snapshot has at most. */
export const DEPTH_LEVELS = 40;

export interface ModuleView {
  readonly urn: string;
  readonly name: string;
  readonly type: string;
  readonly provider: string;
  readonly state: string;
  readonly status: string;
  /** The messages that a feed has played, or that another module has been handed. */
  readonly count: number;
  /** Whether a risk gate's kill switch is on. */
  readonly killSwitch?: boolean | undefined;
}

/** Where messages pass from one module to another. */
export interface LinkView {
  readonly from: string;
  readonly to: string;
  /** For the last hop of flows, the messages that have reached their end. */
  readonly count?: number | undefined;
}

/** All of our orders at one price. */
export interface OwnLevel extends BookLevel {
  readonly side: Side;
  readonly isDry: boolean;
}

export interface DepthView {
  /** Its entry in `books`. */
  readonly name: string;
  readonly bids: readonly BookLevel[];
  readonly asks: readonly BookLevel[];
  readonly lastPrice?: number | undefined;
  readonly ours: readonly OwnLevel[];
}

export interface SuggestionView {
  readonly id: string;
  readonly time: Time;
  readonly strategy: string;
  readonly order: string;
  readonly score: string;
  readonly reason: string;
}

/** The agent at one moment: all that the console's page is given. */
export interface Snapshot {
  readonly agent: string;
  /** The agent's clock. */
  readonly time: Time;
  /** A stopwatch's reading, from which the page works out rates. */
  readonly takenMs: number;
  readonly modules: readonly ModuleView[];
  readonly links: readonly LinkView[];
  readonly books: readonly string[];
  readonly depth?: DepthView | undefined;
  readonly accounts: Table;
  readonly positions: Table;
  readonly working: Table;
  readonly finished: Table;
  readonly log: Table;
  readonly suggestions: readonly SuggestionView[];
  readonly suggestionCount: number;
}

export type Action = 'start' | 'stop' | 'stopAndCancel' | 'reload' | 'kill' | 'release' | 'accept' | 'dismiss';

/** What the page posts. `target` is a module's URN or a suggestion's id. */
export interface ActionRequest {
  readonly action: Action;
  readonly target: string;
}
