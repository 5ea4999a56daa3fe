import { describe, expect, test } from 'vitest';
import { layOut } from '../../../platform/browser/console/layers.ts';
import { lacksBrowser, MARKUP, openPage, overflowsSideways, pixelsOf } from '../../support/browser.ts';
import { until } from '../../support/cli.ts';
import { GATE, startDesk, STRATEGY } from './support.ts';

test('the graph puts a module after its senders, leads long links between the others, and takes loops', () => {
  const layersOf = (...pairs: string[]) =>
    layOut(
      ['a', 'b', 'c'],
      pairs.map(([from, to]) => ({ from, to })),
    ).layers.map((layer) => layer.map(({ urn }) => urn ?? '-').join(''));
  expect(layersOf('ab', 'bc', 'ac')).toEqual(['a', 'b-', 'c']);
  expect(layersOf('ab', 'ba').join('').split('').sort()).toEqual(['a', 'b', 'c']);
});

describe.skipIf(lacksBrowser)('the console in a browser', () => {
  test('it shows the agent, with markup as text, and runs it', async () => {
    const desk = await startDesk({ symbol: MARKUP });
    const page = await openPage(desk.address.href);
    const click = (name: string) => page.getByRole('button', { name, exact: true }).first().click();
    const confirm = (name: string) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
    const node = (urn: string, state: string) => page.locator(`[aria-label="${urn}"][data-state="${state}"]`).waitFor();

    await page.card('Log').getByText(`ready with ${MARKUP}`).waitFor();
    expect(await page.locator('.node b').allTextContents()).toEqual(['feed', 'it', 'sink', 'gate', 'sim']);
    expect(await page.card('Working orders').locator('tbody tr').textContent()).toContain(`buy${MARKUP}309.50new`);
    for (const colour of ['up', 'down', 'accent'])
      expect(await pixelsOf(page, '.plot', colour), colour).toBeGreaterThan(20);

    await click('Accept');
    expect(await page.getByRole('dialog').locator('p').textContent()).toBe(`Send the order buy 8 ${MARKUP} tradeId=1?`);
    await confirm('Back');
    await click('Dismiss');
    await page.getByText('buy 8').waitFor({ state: 'detached' });
    await click('Accept');
    await confirm('Send');
    await page.card('Positions').getByText(MARKUP).waitFor();
    expect(desk.messages('order').map(({ quantity }) => quantity)).toEqual([30, 7]);

    await click('Reload');
    await confirm('Reload');
    await page.card('Log').getByText('new code').waitFor();
    desk.folder.write('it.ts', 'export class {');
    await click('Reload');
    await confirm('Reload');
    await page.locator('.toasts .error', { hasText: 'it.ts:1' }).click();

    await click('Stop');
    await confirm('Stop');
    await node(STRATEGY, 'stopped');
    await page.card('Log').getByText('1 order still working').waitFor();
    await click('Kill switch');
    await node(GATE, 'killed');
    await page.card('Finished orders').getByText('canceled').waitFor();
    await until(async () => (await pixelsOf(page, '.plot', 'accent')) === 0);
    await click('Release');
    await confirm('Release');
    await node(GATE, 'running');
    await click('Start');
    await confirm('Start');
    await node(STRATEGY, 'running');

    await page.setViewportSize({ width: 360, height: 700 });
    await until(async () => (await page.locator('.graph').boundingBox())!.width < 360);
    expect(await overflowsSideways(page)).toBe(false);
    await desk.kill('SIGINT');
    await page.getByText('The agent does not answer').waitFor();
    expect(page.requested.filter((url) => !url.startsWith(desk.address.origin))).toEqual([]);
  });
});
