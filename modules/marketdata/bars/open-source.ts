import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileError, shownPath } from '../../../platform/files/locate.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { BAR_FILE_ENDING, BarFile, type FileOptions, symbolInName } from './bar-file.ts';
import type { BarSource } from './source.ts';
import { SpooledFiles } from './spooled-files.ts';
import { canStream, StreamedFile } from './streamed-file.ts';

const MAX_FOLDER_DEPTH = 8;
const NOT_DATA = /^([.~]|__macosx|node_modules$|(readme|licen[cs]e)(\.|$))/i;

export interface SourceOptions extends FileOptions {
  readonly symbol: string | undefined;
}

function filesIn(folder: string, depth = 0): string[] {
  try {
    if (depth > MAX_FOLDER_DEPTH)
      throw new UserError(`folders nest at most ${MAX_FOLDER_DEPTH} deep`, shownPath(folder));
    const names = readdirSync(folder).filter((name) => !NOT_DATA.test(name));
    return names.sort().flatMap((name) => {
      const path = join(folder, name);
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return filesIn(path, depth + 1);
      return BAR_FILE_ENDING.test(name) ? [path] : [];
    });
  } catch (error) {
    throw fileError(error, folder);
  }
}

function filesToRead(folder: string, symbol: string | undefined): string[] {
  const all = filesIn(folder);
  if (all.length === 0) throw new UserError('there is no .csv, .tsv or .txt file in this folder', shownPath(folder));
  const named = all.filter((path) => symbolInName(path) === symbol);
  return named.length > 0 ? named : all;
}

/** Opens a file or a folder. One that `isReplayable` gives its runs any number of times. */
export async function openSource(path: string, options: SourceOptions, isReplayable: boolean): Promise<BarSource> {
  const isFolder = statSync(path).isDirectory();
  const spooled = new SpooledFiles(shownPath(path));
  let areSymbolsInFiles = false;
  let file: BarFile | undefined;
  try {
    for (const each of isFolder ? filesToRead(path, options.symbol) : [path]) {
      file = await BarFile.open(each, options);
      await file.readBlock();
      if (!isFolder && !isReplayable && canStream(file)) return new StreamedFile(file, options.symbol);
      await spooled.add(file);
      areSymbolsInFiles ||= !file.series.has('');
      await file.source.close();
      file = undefined;
    }
    spooled.finish(options.symbol, areSymbolsInFiles);
    return spooled;
  } catch (error) {
    spooled.close();
    await file?.source.close();
    throw error;
  }
}
