import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import { compileFunction } from 'node:vm';
import { shownPath } from '../files/locate.ts';
import { UserError } from '../model/errors.ts';
import type { Bundle } from './bundle.ts';

const SCRIPT_NAME = 'tickwire-user-code';
// An error from deep inside the API still has to reach the user's own frame.
Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 30);

const readMap = (text: string): SourceMap => new SourceMap(JSON.parse(text) as SourceMapPayload);

function placeIn(map: SourceMap, line: number, column: number): string | undefined {
  const entry = map.findEntry(line - 1, column - 1);
  return 'originalSource' in entry ? `${shownPath(entry.originalSource)}:${entry.originalLine + 1}` : undefined;
}

/** A user's bundle, evaluated. Unlike an `import()`, it is collected once nothing refers to it. */
export class UserCode {
  readonly exports: Record<string, unknown>;
  private sourceMap: SourceMap | undefined;

  /** `api` is what the code gets for `tickwire`. */
  constructor(
    readonly bundle: Bundle,
    api: object,
    userConsole: Console = console,
  ) {
    const nodeRequire = createRequire(bundle.file);
    const require = (name: string): unknown => (name === 'tickwire' ? api : nodeRequire(name));
    const module = { exports: {} };
    try {
      const run = compileFunction(bundle.code, ['module', 'exports', 'require', 'console'], { filename: SCRIPT_NAME });
      run(module, module.exports, require, userConsole);
    } catch (error) {
      throw this.explain(error, 'while loading');
    }
    this.exports = module.exports;
  }

  /** The `file:line` at which a piece of the bundled text was written. */
  static placeOfText({ code, sourceMap }: Bundle, text: string): string | undefined {
    const lines = code.slice(0, Math.max(0, code.indexOf(text))).split('\n');
    return placeIn(readMap(sourceMap), lines.length, lines.at(-1)!.length + 1);
  }

  /** The `file:line` of the user's innermost frame in an error's stack. */
  placeOf(error: unknown): string | undefined {
    const stack = error instanceof Error ? (error.stack ?? '') : '';
    this.sourceMap ??= readMap(this.bundle.sourceMap);
    for (const [, line, column] of stack.matchAll(new RegExp(`${SCRIPT_NAME}:(\\d+):(\\d+)`, 'g'))) {
      const place = placeIn(this.sourceMap, Number(line), Number(column));
      if (place !== undefined && !place.includes('node_modules')) return place;
    }
    return undefined;
  }

  /** What the user's code threw, as an error that names its line. */
  explain(error: unknown, when?: string): UserError {
    if (error instanceof UserError && error.place !== undefined) return error;
    const isPlain = error instanceof UserError || (error instanceof Error && error.name === 'Error');
    const cause = isPlain ? error.message : error instanceof Error ? String(error) : `threw ${JSON.stringify(error)}`;
    return new UserError(when ? `${cause} (${when})` : cause, this.placeOf(error) ?? shownPath(this.bundle.file));
  }
}
