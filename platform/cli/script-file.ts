import { createReadStream, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import type { Provider } from '../container/provider.ts';
import { fileError } from '../files/locate.ts';
import { decodeText } from '../files/text.ts';
import { describeError, UsageError } from '../model/errors.ts';
import { commandsWith } from '../script/commands/index.ts';
import type { Lookup } from '../script/field.ts';
import { parseScript, type ScriptStatement } from '../script/parse.ts';
import { hint } from '../text/nearest.ts';

export const MAX_SCRIPT_BYTES = 16 << 20;

export interface ScriptFile {
  /** For messages. */
  readonly name: string;
  readonly text: string;
  /** Where its relative paths are looked for. */
  readonly folders: readonly string[];
}

async function readBytes(file: string): Promise<Buffer> {
  const stats = file === '-' ? undefined : statSync(file);
  // A stream costs milliseconds of the start, so it is for what has no size, such as a pipe.
  if (stats?.isFile() && stats.size <= MAX_SCRIPT_BYTES) return readFileSync(file);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_SCRIPT_BYTES) throw new UsageError('a commands file has at most 16 MiB', file);
  }
  return Buffer.concat(chunks);
}

/** `-` is standard input. */
export async function readScriptFile(file: string): Promise<ScriptFile> {
  if (/\.[cm]?[jt]s$/.test(file))
    throw new UsageError('this is code, not a commands file; "tickwire init DIR" shows how one names a strategy', file);
  const bytes = await readBytes(file).catch((error: unknown) => {
    throw new UsageError(describeError(fileError(error, resolve(file))));
  });
  const folders = file === '-' ? [process.cwd()] : [...new Set([dirname(resolve(file)), process.cwd()])];
  const name = file === '-' ? 'stdin' : file;
  const text = decodeText(bytes);
  if (text.includes('\0')) throw new UsageError('this is not text; save the commands as a plain text file', name);
  return { name, text, folders };
}

export function parseScriptFile(
  { text, name }: ScriptFile,
  providers: readonly Provider[],
  lookup: Lookup,
): ScriptStatement[] {
  return parseScript(text, name, commandsWith(providers), lookup);
}

/** The built-in provider that a statement creates a module of, if it does. */
export function providerCreatedBy(
  { command, fields }: ScriptStatement,
  providers: readonly Provider[],
): Provider | undefined {
  return command.name === 'createModule' ? providers.find(({ urn }) => urn === fields[0].value) : undefined;
}

export type Variables = ReadonlyMap<string, string>;

/** Gathers the values of `--set`. */
export function addVariable(assignment: string, variables: Variables | undefined): Variables {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write NAME=VALUE.');
  return new Map([...(variables ?? []), [name, value]]);
}

/** Warnings for what `--set` names in vain: after a typo, the run would quietly use the file's default. */
export function unusedVariables(names: Iterable<string>, script: readonly ScriptStatement[], file: string): string[] {
  const used = new Set(script.flatMap(({ whole }) => whole.variables));
  return [...names]
    .filter((name) => !used.has(name) && !name.startsWith('TICKWIRE_'))
    .map((name) => `warning: --set ${name}: ${file} has no \${${name}}${hint(name, used)}`);
}

/** `--set`, then the environment. */
export function lookupIn(variables: Variables | undefined): Lookup {
  return (name) => variables?.get(name) ?? (Object.hasOwn(process.env, name) ? process.env[name] : undefined);
}
