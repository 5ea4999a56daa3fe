import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { CHROMIUM, HOW_TO_INSTALL, launchChromium } from '../../scripts/chromium.mjs';

if (CHROMIUM === undefined) {
  if (process.env.TICKWIRE_NO_SKIP) throw new Error(HOW_TO_INSTALL);
  console.warn(`The tests in a browser are skipped: ${HOW_TO_INSTALL}`);
}

/** For `describe.skipIf(lacksBrowser)`. */
export const lacksBrowser = CHROMIUM === undefined;

/** Text that would break a page which took it for markup. It has none of the separators of commands. */
export const MARKUP = '</script><script>document.write(1)</script><b>$&<!--';

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a page, which has to get through the test with no error of its script. */
export async function openPage(url: string, options: BrowserContextOptions = {}) {
  const page = await (await (browser ??= launchChromium())).newPage(options);
  const [errors, requests]: string[][] = [[], []];
  page.on('pageerror', (error) => errors.push(error.message)).on('request', (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);
  return Object.assign(page, {
    requested: requests,
    card: (name: string) => page.getByRole('region', { name, exact: true }),
  });
}

/** How many pixels of the canvas in `selector` have about the theme's colour of this name. */
export function pixelsOf(page: Page, selector: string, colour: string) {
  return page.locator(`${selector} canvas`).evaluate((canvas: HTMLCanvasElement, name) => {
    const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`).trim();
    const wanted = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
    const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      if (data[at + 3] > 200 && wanted.every((part, index) => Math.abs(part - data[at + index]) < 12)) count++;
    return count;
  }, colour);
}

export const overflowsSideways = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
