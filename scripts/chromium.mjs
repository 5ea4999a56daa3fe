// Finds and starts Chromium, for the tests of the pages and for the manual's pictures.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));

export const CHROMIUM = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
export const HOW_TO_INSTALL = 'there is no chromium: install it, or set CHROMIUM to its path';

export async function launchChromium() {
  if (CHROMIUM === undefined) throw new Error(HOW_TO_INSTALL);
  const { chromium } = await import('playwright-core');
  const offline = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  return chromium.launch({
    executablePath: CHROMIUM,
    args: ['--disable-gpu', '--disable-lcd-text', '--no-first-run', ...offline],
  });
}
