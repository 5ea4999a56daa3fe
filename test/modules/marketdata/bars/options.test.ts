import { describe, expect, test } from 'vitest';
import { HEADER, read, rowsAt } from './read.ts';

describe('times', () => {
  test('a bare date ends in its zone, also on a day when the clocks change', async () => {
    const run = await read(rowsAt('2023-03-11', '2023-03-12'), 'zone=America/New_York');
    expect(run.times).toEqual(['2023-03-12T04:59:59.999Z', '2023-03-13T03:59:59.999Z']);
  });

  test('midnights of the zone are dates, too', async () => {
    const run = await read(rowsAt('2023-03-10T05:00:00Z', '2023-03-13T04:00:00Z'), 'zone=America/New_York');
    expect(run.times).toEqual(['2023-03-11T04:59:59.999Z', '2023-03-14T03:59:59.999Z']);
  });

  test.each([1, -1])('the hour that comes twice keeps its rows in order, in direction %d', async (direction) => {
    const times = ['00:00', '00:30', '01:00', '01:30', '01:00', '01:30', '02:00', '02:30'].map(
      (time) => `2023-11-05 ${time}`,
    );
    const run = await read(rowsAt(...(direction > 0 ? times : times.toReversed())), 'zone=America/New_York');
    expect(run.times).toEqual(times.map((_, index) => new Date(Date.UTC(2023, 10, 5, 4, 30 * index)).toISOString()));
  });

  test('a bar that is stamped at its open is complete after the smallest gap', async () => {
    const file = rowsAt('2023-06-02 09:00', '2023-06-02 10:00', '2023-06-02 10:15');
    expect((await read(file, 'stamp=open')).times.map((time) => time.slice(11, 16))).toEqual([
      '09:15',
      '10:15',
      '10:30',
    ]);
    expect((await read(file.replace('Date', 'open_time'), 'stamp=close')).times[0]).toBe('2023-06-02T09:00:00.000Z');
    expect((await read(rowsAt('2023-06-02 09:00'), 'stamp=open')).stderr).toMatch(/one row does not tell/);
  });

  test('from and to include their days, as the rows are dated', async () => {
    const file = rowsAt('2023-06-01 23:00', '2023-06-02 00:00', '2023-06-02 23:00', '2023-06-03 00:00');
    for (const stamp of ['open', 'close']) {
      const run = await read(file, `from=2023-06-02,to=2023-06-02,zone=Asia/Tokyo,stamp=${stamp}`);
      expect(run.closes).toEqual(['X 2', 'X 3']);
    }
    expect(
      (await read(rowsAt('2023-06-01', '2023-06-02', '2023-06-03'), 'from=2023-06-02,to=20230602')).closes,
    ).toEqual(['X 2']);
    expect((await read(file, 'from=2024-01-01')).stderr).toMatch(/no bars between/);
    expect((await read(file, 'from=2024-01-01,to=2023-01-01')).stderr).toMatch(/from is later/);
    expect((await read(file, 'from=01/02/2023')).stderr).toMatch(/option from: .* is not a date/);
  });
});

test('adjust scales all four prices by one unrounded factor', async () => {
  const run = await read('Date,Open,High,Low,Close,Adj Close,Volume\n2023-06-02,4,5,2,3,1,70\n', 'adjust=true');
  expect(run.rows[0].slice(1)).toEqual([1.33333333, 1.66666667, 0.66666667, 1, 70]);
});

describe('resample', () => {
  const file = `${HEADER}2023-06-02 09:04,5,6,4,5,1\n2023-06-02 09:05,5,9,5,8,0.2\n2023-06-02 09:06,8,8,2,3,0.1\n2023-06-05 09:01,3,4,3,4,2\n`;

  test('a bar that is complete on the stroke belongs to the period before', async () => {
    expect((await read(file, 'resample=5m')).rows).toEqual([
      ['2023-06-02T09:05:00.000Z', 5, 9, 4, 8, 1.2],
      ['2023-06-02T09:10:00.000Z', 8, 8, 2, 3, 0.1],
      ['2023-06-05T09:05:00.000Z', 3, 4, 3, 4, 2],
    ]);
  });

  test.each(['5m', '1d', '1w', '1mo'])(
    'to %s gives the bars that a request does, and the unfinished last',
    async (period) => {
      const longer = `${file}2023-07-03 09:01,7,7,7,7,7\n`;
      const resampled = await read(longer, `resample=${period},zone=Asia/Tokyo`);
      const requested = await read(longer, 'zone=Asia/Tokyo', `symbols=X:content=BARS:period=${period}`);
      expect(resampled.rows.at(-1)!.slice(4, 5)).toEqual([7]);
      expect(requested.rows).toEqual(resampled.rows.slice(0, -1));
    },
  );

  test('to a shorter period is refused', async () => {
    expect((await read(rowsAt('2023-06-02'), 'resample=1h')).stderr).toMatch(/bars of 1d cannot be resampled to 1h/);
  });
});

describe('several symbols', () => {
  const BOTH = 'symbols=A,B';
  const MERGED = ['A 1', 'B 2', 'A 3', 'B 4'];
  const row = (symbol: string, day: number, close: number) =>
    `${symbol}${symbol && ','}2023-06-0${day},1,9,1,${close},0\n`;
  const long = `Ticker,${HEADER}${row('A', 1, 1)}${row('A', 3, 3)}${row('B', 3, 4)}${row('B', 2, 2)}`;
  const folder = {
    'A.csv': HEADER + row('', 1, 1) + row('', 3, 3),
    'more/B.txt': row('', 3, 4) + row('', 2, 2),
    'README.txt': 'Prices',
    '.A.csv': '',
  };
  const wide = '2023-06-01,1,9,1,1,0,,,,,\n2023-06-02,,,,,,1,9,1,2,0\n2023-06-03,1,9,1,3,0,1,9,1,4,0\n';
  const names = 'Open,High,Low,Close,Volume';

  test.each<[string, Parameters<typeof read>[0]]>([
    ['in a column', long],
    ['in a folder', folder],
    ['in a second header line', `Price,${names},${names}\nTicker,A,A,A,A,A,B,B,B,B,B\nDate,,,,,,,,,,\n${wide}`],
    ['in a first one', `Ticker,A,A,A,A,A,B,B,B,B,B\nPrice,${names},${names}\nDate,,,,,,,,,,\n${wide}`],
    ['in the names', `Index,${names.replace(/\w+/g, 'A.$&')},${names.replace(/\w+/g, 'B.$&')}\n${wide}`],
  ])('%s are merged in time order, or one is picked', async (_, content) => {
    expect((await read(content, '', BOTH)).closes).toEqual(MERGED);
    expect((await read(content, 'symbol=B', BOTH)).closes).toEqual(['B 2', 'B 4']);
    expect((await read(content, 'resample=1w', BOTH)).closes).toEqual(['A 3', 'B 4']);
    expect((await read(content, 'symbol=Z')).stderr).toMatch(/there are no bars of Z/);
  });

  test("one symbol's files are joined, unless they overlap", async () => {
    const months = {
      'BTC-1d-2023-06.csv': rowsAt('2023-06-30'),
      'BTC-1d-2023-05.csv': rowsAt('2023-05-30', '2023-05-31'),
    };
    expect((await read(months, '', 'symbols=BTC')).closes).toEqual(['BTC 1', 'BTC 2', 'BTC 1']);
    expect(
      (await read({ 'new.csv': rowsAt('2023-06-30'), 'old.csv': rowsAt('2022-06-30') }, 'symbol=X')).times,
    ).toHaveLength(2);
    expect((await read({ ...months, 'BTC.csv': rowsAt('2023-05-31') })).stderr).toMatch(
      /BTC.csv: its bars of BTC overlap/,
    );
  });

  test('a folder with no file, or a bad one, fails', async () => {
    expect((await read({ 'notes.md': '' })).stderr).toMatch(/no .csv, .tsv or .txt file/);
    expect((await read({ ...folder, 'C.csv': '<html>' })).stderr).toMatch(/C.csv:1: this is a web page/);
  });
});
