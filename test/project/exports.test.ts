// What is listed here has been released. A name may be added; none may go.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as api from '../../index.ts';
import * as testing from '../../testing.ts';
import { ROOT } from '../support/folder.ts';

const words = (text: string) => text.trim().split(/\s+/).toSorted();
const textOf = (file: string) => readFileSync(join(ROOT, file), 'utf8');

const RELEASED = {
  'index.ts': {
    values: words(`Strategy BarStrategy SignalStrategy fixedSizer reversingSizer percentSizer allInSizer
      sma ema wma rsi stdDev highest lowest atr crossOver macd bollinger stochastic indicator
      defineProvider option historicalFeed liveFeed`),
    types: words(`OrderSpec TargetSpec BracketSpec Side OrderType TimeInForce OrderStatus OwnOrder AccountView Position
      Figures BrokerStatus Book BookLevel BookOrder Sizer SizerInput
      Series Line BarOptions DataStatus TimerSpec BarTimer SignalKind SignalOptions CommissionScheme Filler
      Message MarketEvent Bid Ask Trade Bar Marketstat Dividend Funding Order OrderCancel OrderReplace CancelReject
      ExecutionReport RoundTrip Suggestion Notification Log Row FixMessage
      Provider Module ModuleContext FlowRequest FeedReader LiveSource FeedWriter`),
    loaded: api,
  },
  'testing.ts': { values: ['runStrategy'], types: words('TestEvent TestOptions TestRun'), loaded: testing },
};

test.each(Object.entries(RELEASED))('%s exports what was released, and the manual has each', (file, released) => {
  const { values, types, loaded } = released;
  const lists = [...textOf(file).matchAll(/^export (?:type )?\{(.*?)\}/gms)].map(([, list]) => list);
  expect(textOf(file).match(/^export /gm)).toHaveLength(lists.length);
  expect(words(lists.join().replace(/\btype |,/g, ' '))).toEqual(words([...values, ...types].join(' ')));
  expect(Object.keys(loaded).toSorted()).toEqual(values);
  expect([...values, ...types].filter((name) => !textOf('docs/api.md').includes(`\`${name}\``))).toEqual([]);
});

// Any other name is free for users' own fields, so a new member can break a strategy too.
test.each([
  [
    api.Strategy,
    `onStart onStop onReload onBid onAsk onTrade onBar onMarketstat onDividend onFunding onExecutionReport onCancelReject
     onRoundTrip onCallback onOther now random getURN getParameter getProperty setProperty requestCallbackAfter
     requestCallbackAt requestMarketData requestCEPData requestProcessedMarketData cancelDataRequest cancelAllDataRequests
     createDataFlow cancelDataFlow book simulatedBook lastTrade lastFunding matchedVolume sizeAhead account getPositionAsOf
     getBrokers buy sell setSizer close orderTargetSize orderTargetValue orderTargetPercent buyBracket sellBracket
     cancelOrder cancelReplace cancelAllOrders workingOrders getExecutionReports send sendMessage suggestTrade sendEvent
     sendEventToCEP plot notifyLow notifyMedium notifyHigh debug info warn error`,
  ],
  [api.BarStrategy, 'prenext nextStart next onTimer requestBars addTimer'],
  [api.SignalStrategy, 'addSignal setSignalOptions'],
])('the members of strategy class %# are those that were released', ({ prototype }, members) => {
  expect(Object.getOwnPropertyNames(prototype).toSorted()).toEqual(words(`constructor ${members}`));
});
