import { expect, test } from 'vitest';
import { summarizeAccount } from '../../../platform/trading/account-summary.ts';
import { Account, type AccountTerms } from '../../../platform/trading/account.ts';

const DAY = 86_400_000;

function desk(terms: AccountTerms) {
  let [price, time] = [NaN, 0];
  const account = new Account('a', { ...terms, priceOf: () => price });
  return {
    account,
    at: (day: number, newPrice: number, quantity = 0) => {
      [time, price] = [day * DAY, newPrice];
      const side = quantity > 0 ? 'buy' : 'sell';
      if (quantity !== 0) account.fill({ source: 's', symbol: 'X', side }, Math.abs(quantity), price, 0, time);
      account.mark(time);
    },
  };
}

test('each figure follows its formula', () => {
  const { account, at } = desk({ cash: 1000 });
  at(0, 100, 10);
  at(10, 120);
  at(20, 90);
  at(30, 130, -10);
  at(40, 130, 5);
  at(50, 110, -5);
  const returns = [0.2, -0.25, 4 / 9, 0, -1 / 13];
  const mean = returns.reduce((sum, each) => sum + each) / 5;
  const deviation = Math.sqrt(returns.reduce((sum, each) => sum + (each - mean) ** 2, 0) / 4);
  expect(account.figures()).toEqual({
    profit: 200,
    totalReturn: 0.2,
    yearlyReturn: expect.closeTo(1.2 ** (365.25 / 50) - 1, 7),
    sharpe: expect.closeTo((mean / deviation) * Math.sqrt(5 / (50 / 365.25)), 7),
    maxDrawdown: 0.25,
    maxDrawdownAmount: 300,
    maxDrawdownMs: 20 * DAY,
    roundTrips: 2,
    won: 1,
    lost: 1,
    profitFactor: 3,
    exposure: 0.8,
  });
  expect(summarizeAccount(account).slice(2)).toEqual([
    '  profit 200.00; return 20.00%; yearly return 278.81%; Sharpe 1.44',
    '  max drawdown 25.00% over 20 days; exposure 80.00%',
    '  round trips 2 (1 won, 1 lost); profit factor 3.00',
  ]);
});

test('an account with no cash has money figures, and n/a for rates', () => {
  const { account, at } = desk({});
  at(0, 100, 1);
  at(0.25, 104);
  at(0.5, 101);
  expect(summarizeAccount(account).slice(2)).toEqual([
    '  profit 1.00; return n/a; yearly return n/a; Sharpe n/a',
    '  max drawdown 3.00 over 6 hours; exposure 100.00%',
    '  round trips 0 (0 won, 0 lost); profit factor n/a',
  ]);
});

test('an account that nothing happened to has no NaN among its figures', () => {
  const figures = new Account('a', { cash: 5 }).figures();
  expect(Object.values(figures).filter(Number.isNaN)).toEqual([]);
  expect(figures).toMatchObject({ totalReturn: 0, sharpe: undefined, exposure: undefined, maxDrawdownMs: 0 });
});

test('added cash is a gain only with fundMode off', () => {
  const returns = [true, false].map((fundMode) => {
    const { account, at } = desk({ cash: 1000, fundMode });
    at(0, 100, 10);
    at(1, 110);
    account.addCash(1100);
    at(2, 110);
    return [account.figures().totalReturn, account.figures().profit];
  });
  expect(returns).toEqual([
    [0.1, 100],
    [1.2, 100],
  ]);
});
