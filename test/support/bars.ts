import { type AgentOptions, runAgent } from './agent.ts';
import { started, startedStrategy, strategyFile } from './commands.ts';

/** A file of bars, each `time open high low close volume`; the prices that are left out follow from the open. */
export function barFile(...bars: string[]) {
  const rows = bars.map((bar) => {
    const [time, open, high = +open + 2, low = +open - 2, close = +open + 1, volume = 100] = bar.split(' ');
    return [time.replace('T', ' '), open, high, low, close, volume].join();
  });
  return `Date,Open,High,Low,Close,Volume\n${rows.join('\n')}\n`;
}

/** Daily bars from Monday 1 January 2024 on, with these opens. */
export function dailyBars(...opens: number[]) {
  return barFile(
    ...opens.map((open, day) => `${new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10)} ${open}`),
  );
}

export interface BarRun extends AgentOptions {
  bars?: string;
  broker?: string;
  feed?: string;
  base?: string;
  /** Commands before the broker's. */
  more?: string;
}

/** The commands and files for the class `It` with this body, on the symbol X of the feed `feed`. */
export function barSetUp(body: string, options: BarRun = {}): [string, AgentOptions] {
  const {
    bars = dailyBars(10, 20, 30, 40, 50),
    broker = '',
    feed = '',
    base = 'BarStrategy',
    more = '',
    ...rest
  } = options;
  const commands =
    started('mdata:bars:feed', `file=x.csv,symbol=X,${feed}`) +
    more +
    started('broker:bars:sim', broker) +
    startedStrategy('it', { orders: 'true' });
  return [commands, { ...rest, files: { 'x.csv': bars, 'it.ts': strategyFile(body, base), ...rest.files } }];
}

export async function runOnBars(body: string, options: BarRun = {}) {
  const run = await runAgent(...barSetUp(body, options));
  /** Fills as `MM-DD HH:MM quantity@price`, and other ends by their status. */
  const outcomes = run.messages('executionReport').flatMap(({ time, side, status, lastQuantity, lastPrice }) => {
    const when = time.slice(5, 16).replace('T23:59', '').replace('T', ' ');
    if (lastQuantity > 0) return `${when} ${side === 'buy' ? '' : '-'}${lastQuantity}@${lastPrice}`;
    return status === 'new' ? [] : `${when} ${status}`;
  });
  return Object.assign(run, { outcomes });
}

/** A body that runs each piece of code in the `next` of its bar, counting from 1. `x` is the series. */
export function onBars(steps: Record<number, string>, rest = '') {
  const cases = Object.entries(steps).map(([bar, code]) => `if (x.length === ${bar}) { ${code}; }`);
  return `x = this.requestBars('X', 'feed'); next() { const { x } = this; ${cases.join(' ')} } ${rest}`;
}
