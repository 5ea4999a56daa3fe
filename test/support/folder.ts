import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The project's files with this ending in and below these folders, as paths from its root. */
export function filesIn(folders: string[], ending: string) {
  return folders
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map(
        (file) => `${folder}/${String(file).replaceAll('\\', '/')}`,
      ),
    )
    .filter((file) => file.endsWith(ending));
}

/** A folder with these files in it, which goes when the test ends. */
export function tempFolder(files: Record<string, string | Uint8Array> = {}) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'tickwire-test-')));
  onTestFinished(() => rmSync(path, { recursive: true, force: true, maxRetries: 5 }));
  const folder = {
    path,
    at: (name: string) => join(path, name),
    write(name: string, content: string | Uint8Array) {
      mkdirSync(dirname(folder.at(name)), { recursive: true });
      writeFileSync(folder.at(name), content);
      return folder.at(name);
    },
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}
