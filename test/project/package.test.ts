// The package as a user gets it: packed, and unpacked into another folder.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startProcess } from '../support/cli.ts';
import { filesIn, ROOT, tempFolder } from '../support/folder.ts';

const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');
const TSCONFIG = {
  compilerOptions: {
    strict: true,
    noImplicitOverride: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    noEmit: true,
    allowImportingTsExtensions: true,
  },
  include: ['*.ts'],
};

/** Only what `npm pack` takes, beside only the packages that it declares. */
function install(devPackages: string[] = []) {
  const folder = tempFolder({ 'package.json': '{"type":"module"}' });
  const packed = execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { cwd: ROOT, stdio: 'pipe' });
  const [{ files }] = JSON.parse(String(packed));
  for (const { path } of files) cpSync(join(ROOT, path), folder.at(`node_modules/tickwire/${path}`));
  for (const name of [...Object.keys(MANIFEST.dependencies), ...devPackages]) {
    mkdirSync(dirname(folder.at(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), folder.at(`node_modules/${name}`), 'junction');
  }
  const node = async (...args: string[]) => {
    const run = startProcess(process.execPath, args, { cwd: folder.path });
    return Object.assign(run, { code: await run.exited });
  };
  return { folder, node };
}

test('installed elsewhere, it runs its samples, and can be imported', async () => {
  const { node } = install();
  const sample = await node(
    `node_modules/tickwire/${MANIFEST.bin.tickwire}`,
    'run',
    'node_modules/tickwire/commands/sobi.txt',
    '--json',
  );
  expect([sample.code, sample.messages('order').length > 0]).toEqual([0, true]);
  const imported = await node(
    '--input-type=module',
    '-e',
    "import { Strategy } from 'tickwire'; console.log(Strategy.name)",
  );
  expect(imported.stdout).toBe('Strategy\n');
});

test("its types compile the manual's code, and catch a mistake", async () => {
  const { folder, node } = install(['@types/node', 'vitest']);
  const types = await node(
    TSC,
    '-p',
    join(ROOT, 'tsconfig.types.json'),
    '--outDir',
    folder.at('node_modules/tickwire/dist/types'),
  );
  expect(types.stdout).toBe('');
  const blocks = ['README.md', ...filesIn(['docs'], '.md')].flatMap((page) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => ({
      // A block that begins by naming its file can be imported by another.
      name: /^\/\/ ([\w.-]+\.ts)\n/.exec(code)?.[1] ?? `${page.replace(/\W/g, '-')}-${index + 1}.ts`,
      code,
    })),
  );
  expect(blocks.length).toBeGreaterThan(4);
  for (const { name, code } of blocks) folder.write(name, code);
  folder.write(
    'wrong.ts',
    "import { Strategy } from 'tickwire';\nnew Strategy().buy({ symbol: 'A', quantity: '1' });\n",
  );
  folder.write('tsconfig.json', JSON.stringify(TSCONFIG));
  const { lines } = await node(TSC);
  expect(lines.filter((line) => !line.startsWith(' '))).toEqual([expect.stringMatching(/^wrong\.ts\(2,/)]);
});
