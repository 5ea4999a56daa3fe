import { createRequire } from 'node:module';
import { UserError } from '../../../platform/model/errors.ts';
import { grouped, quote } from '../../../platform/text/format.ts';
import { MAX_NESTING, MAX_REQUEST_LENGTH } from '../limits.ts';
import type { RequestText } from './request-text.ts';
import type { Statement } from './syntax.ts';

interface ParseFailure extends Error {
  /** Null where the grammar gave a message of its own. */
  readonly expected: readonly { readonly type: string; readonly description?: string }[] | null;
  readonly location: { readonly start: { readonly offset: number } };
}

/** What scripts/build-grammar.mjs makes of epl.peggy. */
interface Parser {
  parse(text: string, options: { maxNesting: number }): Statement[];
  readonly SyntaxError: new () => ParseFailure;
}

/** Where the first of a row is expected, the rest of the row goes without saying. */
const IMPLIED: readonly (readonly string[])[] = [
  ['a value', 'a name', '"("'],
  ['an operator', 'in', 'between', 'like'],
];

export function parse(request: RequestText): Statement[] {
  const { text } = request;
  if (text.length > MAX_REQUEST_LENGTH)
    throw new UserError(`the statements of a request have at most ${grouped(MAX_REQUEST_LENGTH)} characters`);
  const parser = createRequire(import.meta.url)('./epl.generated.cjs') as Parser;
  try {
    return parser.parse(text, { maxNesting: MAX_NESTING });
  } catch (error) {
    if (!(error instanceof parser.SyntaxError)) throw error;
    const at = error.location.start.offset;
    if (error.expected === null) throw request.error({ at }, error.message);
    const found = /^[\p{L}\p{N}_]+|^./su.exec(text.slice(at))?.[0];
    const instead = found === undefined ? 'the statement ends here' : `found ${quote(found)}`;
    throw request.error({ at }, `expected ${choices(error.expected)}, but ${instead}`);
  }
}

function choices(expected: NonNullable<ParseFailure['expected']>): string {
  const names = new Set(expected.map(({ type, description }) => (type === 'end' ? 'the end' : (description ?? '-'))));
  names.delete('-');
  for (const [first, ...rest] of IMPLIED) if (names.has(first)) for (const name of rest) names.delete(name);
  const list = [...names].map((name) => (name === 'a value' ? 'an expression' : name));
  return list.length > 1 ? `${list.slice(0, -1).join(', ')} or ${list.at(-1)}` : (list[0] ?? 'something else');
}
