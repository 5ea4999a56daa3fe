import type { Table } from '../pages/table.ts';

/** Little-endian doubles in base64, a time and a value by turns. */
export type Points = string;

export interface Figure {
  readonly label: string;
  readonly text: string;
  readonly note?: string | undefined;
  /** Colours the text as a gain or a loss. */
  readonly sign?: number | undefined;
}

export interface AccountData {
  readonly name: string;
  readonly figures: readonly Figure[];
  readonly value: Points;
  /** The value that the journal's own code gave, beside that of other code. */
  readonly journalValue?: Points | undefined;
  readonly drawdown: Points;
  /** An account into which nothing was paid has no percentages. */
  readonly drawdownUnit: 'percent' | 'money';
  readonly cash: Points;
}

export interface Marks {
  readonly buys: Points;
  readonly sells: Points;
}

export interface HoldingData extends Marks {
  /** Its place in `accounts`. */
  readonly account: number;
  readonly position: Points;
}

export interface SymbolData {
  readonly symbol: string;
  readonly price: Points;
  readonly priceKind: 'trade' | 'close' | 'mid';
  readonly holdings: readonly HoldingData[];
  /** The orders of dry runs. */
  readonly unsent?: Marks | undefined;
}

export interface PlotData {
  readonly name: string;
  readonly strategy: string;
  readonly symbol: string | undefined;
  readonly points: Points;
}

export interface Notice {
  readonly level: 'info' | 'error';
  readonly text: string;
}

export interface Section {
  readonly title: string;
  readonly table: Table;
}

/** All that the report's page is given. */
export interface ReportData {
  readonly title: string;
  /** Short phrases about the run as a whole. */
  readonly facts: readonly string[];
  readonly notices: readonly Notice[];
  readonly accounts: readonly AccountData[];
  readonly symbols: readonly SymbolData[];
  readonly plots: readonly PlotData[];
  readonly sections: readonly Section[];
}
