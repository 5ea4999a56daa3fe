import { Console } from 'node:console';
import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import { compileFunction } from 'node:vm';
import { shownPath } from '../files/locate.ts';
import { Outbox } from '../kernel/outbox.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';
import { UserError } from '../model/errors.ts';
import type { Bundle } from './bundle.ts';
import type { Services } from './services.ts';
import { PUBLIC_API } from './settings.ts';

const SCRIPT_NAME = 'tickwire-user-code';
// An error from deep inside the API still has to reach the user's own frame.
Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 30);

const readMap = (text: string): SourceMap => new SourceMap(JSON.parse(text) as SourceMapPayload);

function placeIn(map: SourceMap, line: number, column: number): string | undefined {
  const entry = map.findEntry(line - 1, column - 1);
  return 'originalSource' in entry ? `${shownPath(entry.originalSource)}:${entry.originalLine + 1}` : undefined;
}

/** What users' code prints is an effect: it keeps its place among the sink's lines, and a recovery does not repeat it. */
function consoleFor(service: Services): Console {
  const [sequencer, outbox, terminal] = [service(Sequencer), service(Outbox), service<Terminal>(TERMINAL)];
  const stream = (method: 'print' | 'tell'): NodeJS.WritableStream =>
    ({
      write: (text: string) => (sequencer.isBusy ? outbox : terminal)[method](text.slice(0, -1)),
    }) as unknown as NodeJS.WritableStream;
  return new Console({ stdout: stream('print'), stderr: stream('tell'), ignoreErrors: false, colorMode: false });
}

type Compiled = ReturnType<typeof compileFunction>;
const MAX_COMPILED = 4;
const compiledByCode = new Map<string, Compiled>();

/** A sweep evaluates the same code for each run. If that is one function, V8 optimises it only once. */
function compiled(code: string): Compiled {
  let run = compiledByCode.get(code);
  if (run === undefined) {
    if (compiledByCode.size === MAX_COMPILED) compiledByCode.clear();
    run = compileFunction(code, ['module', 'exports', 'require', 'console'], { filename: SCRIPT_NAME });
    compiledByCode.set(code, run);
  }
  return run;
}

/** A user's bundle, evaluated. Unlike an `import()`, it has variables of its own, and is collected once nothing refers to it. */
export class UserCode {
  readonly exports: Record<string, unknown>;
  private sourceMap: SourceMap | undefined;

  constructor(
    readonly bundle: Bundle,
    service: Services,
  ) {
    const api = service<object>(PUBLIC_API);
    const nodeRequire = createRequire(bundle.file);
    const require = (name: string): unknown => (name === 'tickwire' ? api : nodeRequire(name));
    const module = { exports: {} };
    try {
      compiled(bundle.code)(module, module.exports, require, consoleFor(service));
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
