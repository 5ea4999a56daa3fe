import { accessSync, constants, existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileError, locate, shownPath } from '../files/locate.ts';
import type { Terminal } from '../kernel/terminal.ts';
import { describeError, UsageError, UserError } from '../model/errors.ts';
import { pageTemplate } from '../pages/template.ts';
import type { ReportData } from './data.ts';
import { embeddedJson } from './excerpt.ts';

/** Where the template takes the data. */
const PLACEHOLDER = '"REPORT_DATA"';

/** The file that `--report` names. A path that cannot be written is refused before the run, not after it. */
export class ReportFile {
  private readonly path: string;

  constructor(written: string) {
    this.path = locate(written, [], true);
    try {
      // The ending keeps a slip from overwriting a commands file or a strategy.
      if (!/\.html?$/i.test(this.path)) throw new UserError('the name has to end in .html', written);
      if (statSync(this.path, { throwIfNoEntry: false })?.isDirectory())
        throw new UserError('this is a folder, not a file', written);
      let folder = dirname(this.path);
      while (!existsSync(folder)) folder = resolve(folder, '..');
      accessSync(folder, constants.W_OK);
    } catch (error) {
      throw new UsageError(`--report ${describeError(fileError(error, this.path))}`);
    }
  }

  /** An earlier report stays whole until the new one is. */
  write(data: ReportData, terminal: Terminal): void {
    const page = pageTemplate('report').replace(PLACEHOLDER, () => embeddedJson(data));
    const partial = `${this.path}.${process.pid}.partial`;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileSync(partial, page);
      renameSync(partial, this.path);
    } catch (error) {
      if (existsSync(partial)) rmSync(partial);
      throw fileError(error, this.path);
    }
    terminal.tell(`report: ${shownPath(this.path)}`);
  }
}
