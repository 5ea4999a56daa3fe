// Takes the pictures in docs/images from the samples. Run it from the project's folder, after a build.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from './chromium.mjs';

const RUN = ['dist/tickwire.cjs', 'run'];
const WIDTH = 1200;

/** The page from its top to the foot of `last`. */
async function photograph(page, last, name) {
  const { y, height } = await last.boundingBox();
  const clip = { x: 0, y: 0, width: WIDTH, height: Math.round(y + height + 12) };
  await page.screenshot({ path: `docs/images/${name}.png`, fullPage: true, clip });
}

const browser = await launchChromium();
const open = async (url, colorScheme) => {
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 900 }, colorScheme });
  await page.goto(url);
  return page;
};
const folder = mkdtempSync(join(tmpdir(), 'tickwire-pictures-'));
const agent = spawn(process.execPath, [...RUN, 'commands/live/console.txt', '--name', 'desk', '--console', '0'], {
  stdio: ['ignore', 'ignore', 'pipe'],
});
try {
  const [address] = /http:\S+/.exec(String(await once(agent.stderr, 'data')));
  mkdirSync('docs/images', { recursive: true });

  const file = join(folder, 'report.html');
  execFileSync(process.execPath, [...RUN, 'commands/bands.txt', '--report', file], { stdio: 'ignore' });
  const report = await open(pathToFileURL(file).href, 'light');
  await photograph(report, report.locator('figure[aria-label^="Price"]'), 'report');

  const desk = await open(address, 'dark');
  const card = (name) => desk.getByRole('region', { name, exact: true });
  await card('Suggestions').getByRole('listitem').nth(1).waitFor({ timeout: 120_000 });
  await card('Positions').getByRole('table').waitFor({ timeout: 120_000 });
  // The next snapshot is held back, so that the page stands still.
  await new Promise((held) => void desk.route('**/state*', held));
  await photograph(desk, card('Working orders'), 'console');
} finally {
  agent.kill();
  await browser.close();
  rmSync(folder, { recursive: true });
}
