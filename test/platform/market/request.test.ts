import { describe, expect, test } from 'vitest';
import { Content, MAX_SYMBOLS, parseMarketDataRequest } from '../../../platform/market/request.ts';
import { runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { scriptedFeed, type Step } from './scripted-feed.ts';

describe('a market-data request', () => {
  test('takes any case, spaces, repeats, and colons in symbols', () => {
    expect(parseMarketDataRequest('type=marketdata: Symbols = A, BTC/USDT:USDT,A :CONTENT=latest_tick, bars')).toEqual({
      symbols: ['A', 'BTC/USDT:USDT'],
      content: Content.trades | Content.bars,
    });
  });

  test('takes a period and a zone', () => {
    expect(parseMarketDataRequest('symbols=A:zone=+05:30:period=1d')).toMatchObject({
      zone: '+05:30',
      period: { text: '1d' },
    });
  });

  test.each([
    ['AAPL', /symbols=A,B/],
    ['content=BARS', /needs symbols/],
    ['symbol=A', /did you mean symbols/],
    ['symbols=A:content=LEVEL2', /did you mean LEVEL_2/],
    ['symbols=A:content=LATEST_TICK:period=5m', /needs the content BARS/],
    ['symbols=A:period=soon', /not a period/],
    ['symbols=A:zone=UTC', /needs a period/],
    ['symbols=A:period=1d:zone=Mars/Olympus', /no time zone/],
  ])('%s is refused', (text, message) => {
    expect(() => parseMarketDataRequest(text)).toThrow(message);
  });

  test('has a limit on its symbols', () => {
    const symbols = Array.from({ length: MAX_SYMBOLS + 1 }, (_, index) => `S${index}`);
    expect(() => parseMarketDataRequest(`symbols=${symbols.join()}`)).toThrow(/at most/);
  });
});

describe('contents', () => {
  const steps: Step[] = [
    ['10:00:00', (w) => w.add('A', 'buy', 1, 10, 5)],
    ['10:00:01', (w) => w.add('A', 'buy', 2, 10, 3)],
    ['10:00:02', (w) => w.add('A', 'buy', 3, 9, 7)],
    ['10:00:03', (w) => w.add('A', 'sell', 4, 11, 2)],
    ['10:00:04', (w) => w.add('B', 'sell', 5, 50, 2)],
    ['10:00:05', (w) => w.execute('A', 'sell', 4, NaN, 2)],
    ['10:00:06', (w) => w.remove('A', 1)],
  ];
  const brief = (m) => [m.type, m.action, `${m.size}@${m.price}`, m.id && `#${m.id}`].filter(Boolean).join(' ');
  const moreProviders = [scriptedFeed(steps)];
  const orders = ['bid add 5@10 #1', 'bid add 3@10 #2', 'bid add 7@9 #3', 'ask add 2@11 #4'];
  const deletes = ['ask delete 2@11 #4', 'bid delete 5@10 #1'];

  test.each([
    ['TOP_OF_BOOK', ['bid add 5@10', 'bid change 8@10', 'ask add 2@11', 'ask delete 2@11', 'bid change 3@10']],
    [
      'LEVEL_2',
      ['bid add 5@10', 'bid change 8@10', 'bid add 7@9', 'ask add 2@11', 'ask delete 2@11', 'bid change 3@10'],
    ],
    ['OPEN_BOOK', [...orders, ...deletes]],
    ['TOTAL_VIEW,LEVEL_2,TOP_OF_BOOK', [...orders, ...deletes]],
    ['LATEST_TICK', ['trade 2@11']],
    ['', [...orders, deletes[0], 'trade 2@11', deletes[1]]],
  ])('content=%s', async (content, expected) => {
    const commands = `${started('mdata:scripted:feed')}createDataFlow;metc:mdata:scripted:feed;symbols=A:content=${content}`;
    expect((await runAgent(commands, { moreProviders })).messages().map(brief)).toEqual(expected);
  });

  test.each([
    ['TOP_OF_BOOK', ['bid add 8@10', 'ask add 2@11', 'ask delete 2@11', 'bid change 3@10']],
    ['LEVEL_2', ['bid add 8@10', 'bid add 7@9', 'ask add 2@11', 'ask delete 2@11', 'bid change 3@10']],
    ['OPEN_BOOK', [...orders, ...deletes]],
  ])('who asks late for %s gets the book as it stands, then what follows', async (content, expected) => {
    const strategy = strategyFile(`
      onStart() { this.requestMarketData('B', 'feed'); }
      onBid(bid) { show(bid); }
      onAsk(ask) { ask.symbol === 'B' ? this.requestMarketData('A', 'feed', '${content}') : show(ask); }`);
    const run = await runAgent(started('mdata:scripted:feed') + startedStrategy(), {
      moreProviders,
      files: { 'it.ts': strategy },
    });
    expect(run.shown.map(brief)).toEqual(expected);
  });
});
