import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { lacksBrowser, MARKUP, openPage, overflowsSideways, pixelsOf } from '../../support/browser.ts';
import { runCli, until } from '../../support/cli.ts';
import { started, startedStrategy } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { barCommands, barFiles } from './support.ts';

async function reportOf(commands: string) {
  const folder = tempFolder({
    ...barFiles,
    'two.ts': barFiles['it.ts'].replaceAll('quantity: 5', 'quantity: 2').replace("'feed'", "'more'"),
    'run.txt': commands,
  });
  expect((await runCli(['run', 'run.txt', '--report', 'r.html'], { cwd: folder.path })).code).toBe(0);
  return pathToFileURL(folder.at('r.html')).href;
}

const PRICE = 'figure[aria-label^="Price"]';

describe.skipIf(lacksBrowser)('the report in a browser', () => {
  test('it draws its charts with no network, shows markup as text, and shares one zoom', async () => {
    const url = await reportOf(barCommands({ symbol: MARKUP }));
    const page = await openPage(url, { offline: true, timezoneId: 'Asia/Tokyo', locale: 'de-DE' });
    expect(page.requested).toEqual([url]);
    const titles = ['Value', 'Drawdown', `Price of ${MARKUP}`, `day of ${MARKUP}`, 'Position', 'Cash'];
    expect(await page.locator('h3').allTextContents()).toEqual(titles);
    expect(await page.card('Log').locator('td').allTextContents()).toEqual([
      '2024-01-05',
      'info',
      'it',
      `sold ${MARKUP}`,
    ]);
    expect(await page.card('Account').textContent()).toContain('Value1,050.00');
    for (const colour of ['up', 'down', 'price', 'series-0'])
      expect(await pixelsOf(page, PRICE, colour), colour).toBeGreaterThan(5);

    const readings = () => page.locator('figure output').allTextContents();
    const atTheEnd = ['1,050.00', '-4.55%', '105', '52.5', '5', '0', '1,050.00'];
    expect(await readings()).toEqual(atTheEnd);
    const { x, y, width } = (await page.locator('.u-over').first().boundingBox())!;
    await page.mouse.move(x + width * 0.62, y + 20);
    expect(await readings()).toEqual(['950.00', '-13.64%', '90', '45', '3', '5', '500.00']);

    // From the third day to the fourth, which has neither the buy nor the sale.
    await page.mouse.down();
    await page.mouse.move(x + width * 0.38, y + 20, { steps: 2 });
    await page.mouse.up();
    await page.mouse.move(0, 0);
    await until(async () => (await readings())[6] === '500.00');
    expect([await pixelsOf(page, PRICE, 'up'), await pixelsOf(page, PRICE, 'down')]).toEqual([0, 0]);
    await page.getByLabel('Reset the zoom').click();
    expect(await readings()).toEqual(atTheEnd);

    await page.card('Fills').getByRole('button', { name: 'Position' }).click();
    expect(await page.card('Fills').locator('td.tag').allTextContents()).toEqual(['sell', 'buy']);
    await page.card('Fills').getByText('buy').click();
    expect(await page.card('Charts').locator('.span').textContent()).toBe(
      '2024-01-02 22:47:59 to 2024-01-03 01:11:59 UTC',
    );
  });

  test('it offers each account and symbol, fits a phone, and follows the theme', async () => {
    const second =
      started('mdata:bars:more', 'file=bars.csv,symbol=Y') +
      started('broker:bars:other', 'cash=500') +
      startedStrategy('two', { orders: 'other', parameters: 'symbol=Y' });
    const url = await reportOf(barCommands({ orders: 'sim' }) + second);
    const page = await openPage(url);
    await page.getByRole('combobox', { name: 'Account' }).selectOption({ index: 1 });
    expect(await page.card('Account').textContent()).toContain('Value520.00');
    expect(await page.locator('figure output').first().textContent()).toBe('520.00');
    expect(await page.locator(`${PRICE} h3`).textContent()).toBe('Price of Y');
    await page.getByRole('combobox', { name: 'Symbol' }).selectOption('X');
    expect(await page.locator(`${PRICE} figcaption`).textContent()).toMatch(/^Price of X(?!.*bought)/);
    await page.emulateMedia({ colorScheme: 'dark' });
    await until(async () => (await pixelsOf(page, PRICE, 'price')) > 0);
    await page.setViewportSize({ width: 360, height: 700 });
    await until(async () => (await page.locator('canvas').first().boundingBox())!.width < 360);
    expect(await overflowsSideways(page)).toBe(false);
  });

  test('a run with nothing in it says so', async () => {
    const page = await openPage(await reportOf(started('broker:bars:sim')));
    expect(await page.locator('.notice').allTextContents()).toEqual(['No trades: nothing was filled in this run.']);
    expect(await page.locator('main').textContent()).not.toMatch(/undefined|false|NaN/);
  });
});
