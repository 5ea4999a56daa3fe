import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { codeOf, describeError, UserError } from '../model/errors.ts';
import { nearest } from '../text/nearest.ts';

/** A path as short as it can be told: relative if it lies under the working folder. */
export function shownPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere === '' || fromHere.startsWith('..') || isAbsolute(fromHere) ? path : fromHere;
}

function similarTo(path: string): string | undefined {
  try {
    return nearest(basename(path), readdirSync(dirname(path)));
  } catch {
    return undefined;
  }
}

/** Tries a path in each folder. A file `toWrite` that is in none goes into the first that has its parent. */
export function locate(written: string, folders: readonly string[], toWrite = false): string {
  const path = written.replace(/^"(.*)"$/, '$1').replace(/^~(?=[/\\])/, homedir());
  const places = [...new Set([...folders, process.cwd()].map((folder) => resolve(folder, path)))];
  const found = places.find((place) => existsSync(place));
  if (found !== undefined) return found;
  if (toWrite) return places.find((place) => existsSync(dirname(place))) ?? places[0];

  const similar = places.map(similarTo).find((name) => name !== undefined);
  const looked = isAbsolute(path) ? '' : ` (looked for ${places.join(' and ')})`;
  throw new UserError(
    `there is no file ${path}${looked}${similar ? `; did you mean ${join(dirname(path), similar)}?` : ''}`,
  );
}

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'this is a folder, not a file',
  ENOTDIR: 'a part of this path is not a folder',
  EEXIST: 'a file of this name is in the way',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the size limit',
  EROFS: 'the file system is read-only',
  Z_BUF_ERROR: 'the gzip data is truncated',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

/** A failure to read or write a file, in plain words. */
export function fileError(error: unknown, path: string): UserError {
  if (error instanceof UserError) return error;
  return new UserError(SYSTEM_ERRORS[codeOf(error) ?? ''] ?? describeError(error), shownPath(path));
}
