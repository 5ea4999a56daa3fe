import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import { Halt } from '../../../platform/container/halt.ts';
import { runAgent, startAgent } from '../../support/agent.ts';
import { runCli } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { sinkOf } from '../../support/journal.ts';

const valuesOf = (run) => run.messages('row').map(({ values }) => values);
const read = (content: string | Uint8Array, request = 'in.csv') =>
  runAgent(`createDataFlow;metc:csv:system;${request}`, { files: { 'in.csv': content } });

const PLAIN = 'Name,Close\nCafé,1234.5\nB,7\n';
const ROWS = [
  { Name: 'Café', Close: '1234.5' },
  { Name: 'B', Close: '7' },
];

test.each<[string, string | Uint8Array]>([
  ['plain', PLAIN],
  ['with no last line end', PLAIN.trim()],
  ['with a byte-order mark and CRLF', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`],
  ['with CR', PLAIN.replaceAll('\n', '\r')],
  ['in UTF-16 with tabs', Buffer.from(`\ufeff${PLAIN.replaceAll(',', '\t')}`, 'utf16le')],
  ['in Windows-1252', Buffer.from(PLAIN, 'latin1')],
  ['with a stray byte in its title', Buffer.concat([Buffer.of(0xff, 0x0a), Buffer.from(PLAIN)])],
  ['gzipped', gzipSync(PLAIN)],
  ['quoted and padded', '"Name", "Close"\n "Café" , 1234.5 \nB,"7"\n'],
  ['with semicolons and decimal commas', 'Name;Close\nCafé;1.234,5\nB;7\n'],
  ['with a named separator', `sep=|\n${PLAIN.replaceAll(',', '|')}`],
  ['with a title and empty rows and columns', 'Prices,,\n\nName,Close,\nCafé,1234.5,\n,,\nB,7,\n\n'],
])('a file %s', async (_, content) => {
  const run = await read(content);
  expect([run.code, valuesOf(run)]).toEqual([0, ROWS]);
});

test('cells stay text, missing ones are empty, and every column gets a name of its own', async () => {
  const [first, second] = valuesOf(await read(',a,a,__proto__\n007,"x, ""y""\nz",,p\n1\n'));
  expect(Object.entries(first)).toEqual([
    ['column1', '007'],
    ['a', 'x, "y"\nz'],
    ['a_2', ''],
    ['__proto__', 'p'],
  ]);
  expect(Object.values(second)).toEqual(['1', '', '', '']);
  expect(valuesOf(await read('a\tb\tc\n\t\t3\n'))).toEqual([{ a: '', b: '', c: '3' }]);
  expect(valuesOf(await read('Close\n1\n2\n'))).toEqual([{ Close: '1' }, { Close: '2' }]);
  expect((await read('a,b\n')).code).toBe(0);
});

test("yfinance's three lines are one header", async () => {
  expect(valuesOf(await read('Price,Close,Open\nTicker,A,A\nDate,,\n2024-03-11,2,1\n'))).toEqual([
    { Date: '2024-03-11', Close: '2', Open: '1' },
  ]);
  expect(valuesOf(await read('Ticker,A,B\nPrice,Close,Close\nDate,,\n2024-03-11,2,1\n'))).toEqual([
    { Date: '2024-03-11', Close_A: '2', Close_B: '1' },
  ]);
});

test('a file with no header keeps its first row, and a header of years is one', async () => {
  const run = await read('2024-03-11,1.5,100\n2024-03-12,2,200\n');
  expect(valuesOf(run).map(({ column2 }) => column2)).toEqual(['1.5', '2']);
  expect(run.stderr).toContain('in.csv has no header');
  expect(valuesOf(await read('Name,2023,2024\nA,1.5,2\n'))).toEqual([{ Name: 'A', 2023: '1.5', 2024: '2' }]);
});

/** Several blocks long. */
const LONG = `n,padding\n${Array.from({ length: 3000 }, (_, n) => `${n},${'x'.repeat(300)}\n`).join('')}`;
const NUMBERS = Array.from({ length: 3000 }, (_, n) => String(n));

test('r: reverses the rows', async () => {
  expect(valuesOf(await read(LONG, 'r:in.csv')).map(({ n }) => n)).toEqual(NUMBERS.toReversed());
});

test.each([
  ['', 'in.csv:1: the file is empty', 0],
  ['<!DOCTYPE html><p>Not found', 'in.csv:1: this is not a CSV', 0],
  ['\x01\x02\0\0\0\0', 'in.csv:1: this is not a text file', 0],
  ['a,b\n1,2\n\n3,4,5\n6,7\n', 'in.csv:4: this row has 3 cells, but the header names 2 columns', 1],
  ['a,b\n1,2\n3,"4\n5,6\n', 'in.csv:3: a quote in this row is never closed', 1],
])('%j fails the run, after the rows before the fault', async (content, cause, rows) => {
  const run = await read(content);
  expect([run.code, valuesOf(run).length]).toEqual([1, rows]);
  expect(run.stderr).toContain(cause);
});

test('a missing file fails the command that names it, before any row has flowed', async () => {
  const commands = 'createDataFlow;metc:csv:system;in.csv\ncreateDataFlow;metc:csv:system;inn.csv';
  const { code, stdout, stderr } = await runAgent(commands, { files: { 'in.csv': PLAIN } });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/run\.txt:2: there is no file inn\.csv.*did you mean in\.csv/);
});

test('a strategy gets the averages of a file before the first message of a historical feed', async () => {
  const strategy = strategyFile(`onStart() {
      this.requestMarketData('A', 'feed');
      this.createDataFlow(false, 'metc:csv:system;in.csv', 'metc:cep:esper:it;select avg(cast(n?, double)) as mean from map.win:length(50)', this.getURN());
    }
    onOther({ values }) { this.mean = values.mean; }
    onTrade() { show(this.mean); this.cancelAllDataRequests(); }`);
  const files = { 'it.ts': strategy, 'in.csv': LONG };
  expect((await runAgent(started('mdata:bogus:feed', 'events=500') + startedStrategy(), { files })).shown).toEqual([
    2974.5,
  ]);
});

test('a repeating output does not keep the agent up after the file', async () => {
  const run = await read(PLAIN, 'in.csv^metc:cep:esper;select count(*) as n from map output snapshot every 5 msec');
  expect([run.code, valuesOf(run).at(-1)]).toEqual([0, { n: 2 }]);
});

function journaled(request: string) {
  const folder = tempFolder({ 'in.csv': LONG });
  const commands = `createDataFlow;metc:csv:system;${request}^metc:cep:esper;select n from map`;
  const run = async (stopsEarly = false) => {
    const journal = await FileJournal.openToWrite(folder.at('journal'), () => {});
    // The edge asks before each block whether it may go on. After the first, it gets a signal in place of an answer.
    let blocks = 0;
    const congestion = () => (stopsEarly && ++blocks === 2 ? stopping() : undefined);
    const stopping = () => {
      agent.service(Halt).request();
      return new Promise<void>((resolve) => (release = resolve));
    };
    let release = () => {};
    const brake = { urn: 'metc:sink:brake', description: '', create: () => ({ congestion, stop: () => release() }) };
    const agent = startAgent(started('sink:brake:it') + commands, { folder, journal, moreProviders: [brake] });
    const code = await agent.exited;
    await journal.close();
    return Object.assign(agent, { code });
  };
  return { folder, run };
}

test.each([
  ['in.csv', NUMBERS],
  ['r:in.csv', NUMBERS.toReversed()],
])('a run over %s resumes at the row where it stopped', async (request, expected) => {
  const { folder, run } = journaled(request);
  const [first, second] = [await run(true), await run()];
  expect([first.code, second.code, first.lines.length > 0, second.lines.length > 0]).toEqual([0, 0, true, true]);
  expect((await sinkOf(folder.at('journal'))).map(({ values }) => values.n)).toEqual(expected);
});

test('a resume refuses another file', async () => {
  const { folder, run } = journaled('in.csv');
  await run(true);
  folder.write('in.csv', LONG.replaceAll('x', 'y'));
  const { code, stdout, stderr } = await run();
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toContain('this is not the data that the run began on');
});

test('a replay needs no file', async () => {
  const folder = tempFolder({
    'in.csv': PLAIN,
    'it.ts': strategyFile('onOther({ values }) { show(values); }'),
    'run.txt': `${startedStrategy()}createDataFlow;metc:csv:system;in.csv^it`,
  });
  await runCli(['run', 'run.txt', '--journal', 'journal'], { cwd: folder.path });
  rmSync(folder.at('in.csv'));
  const { code, shown } = await runCli(['replay', 'journal'], { cwd: folder.path });
  expect([code, shown]).toEqual([0, ROWS]);
});
