import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';
import { hint } from '../text/nearest.ts';

/** The name of a variable that holds a secret. Only an edge asks for the value, with `context.reveal`. */
export interface Secret {
  readonly variable: string;
}

/** One option of a provider: how its text is read, and whether it may be left out. Make one with `option`. */
export interface Option<Value> {
  /** Lets it be left out, which gives `undefined`. */
  optional(): Option<Value | undefined>;
  /** Lets it be left out, which gives `value`. */
  default(value: Value): Option<Value>;
  /** @internal */
  readonly kind: OptionKind;
  /** @internal */
  readonly read: (text: string) => Value;
  /** @internal */
  readonly fallback: { readonly value: Value } | undefined;
}

/** @internal */
export type OptionKind = 'value' | 'file' | 'secret' | 'pairs';

/** A provider's options by name. */
export type OptionShape = Readonly<Record<string, Option<unknown>>>;

/** The values that a shape of options gives. */
export type OptionValues<Shape extends OptionShape> = {
  readonly [Name in keyof Shape]: Shape[Name] extends Option<infer Value> ? Value : never;
};

function make<Value>(
  read: (text: string) => Value,
  kind: OptionKind = 'value',
  fallback?: { value: Value },
): Option<Value> {
  return {
    kind,
    read,
    fallback,
    optional: () => make<Value | undefined>(read, kind, { value: undefined }),
    default: (value) => make(read, kind, { value }),
  };
}

interface NumberLimits {
  readonly min?: number;
  readonly max?: number;
  /** A bound that the value itself may not be. */
  readonly above?: number;
  readonly integer?: boolean;
}

function readNumber(text: string, { min = -Infinity, max = Infinity, above, integer }: NumberLimits): number {
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  if (!Number.isFinite(value)) throw new UserError(`${quote(text)} is not a number`);
  if (integer && !Number.isSafeInteger(value)) throw new UserError(`${text} is not a whole number`);
  if (above !== undefined && value <= above) throw new UserError(`must be above ${above}, not ${text}`);
  if (value < min) throw new UserError(`must be at least ${min}, not ${text}`);
  if (value > max) throw new UserError(`must be at most ${max}, not ${text}`);
  return value;
}

function readFlag(text: string): boolean {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  if (/^(false|no|off|0)$/i.test(text)) return false;
  throw new UserError(`${quote(text)} is neither true nor false`);
}

/** @internal Names are compared without case and underscores. */
export const normalName = (name: string): string => name.replaceAll('_', '').toLowerCase();

function readChoice<Choice extends string>(text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => normalName(candidate) === normalName(text));
  if (choice === undefined) throw new UserError(`${quote(text)} is not one of the choices${hint(text, choices)}`);
  return choice;
}

/** The kinds of option that a provider can declare. Each is required until it is made `optional()` or given a `default`. */
export const option = {
  text: (): Option<string> => make((text) => text),
  number: (limits: NumberLimits = {}): Option<number> => make((text) => readNumber(text, limits)),
  flag: (): Option<boolean> => make(readFlag),
  oneOf: <const Choice extends string>(choices: readonly Choice[]): Option<Choice> =>
    make((text) => readChoice(text, choices)),
  /** A file or folder that has to exist. The value is the path as written: give it to `context.locate`. */
  file: (): Option<string> => make((text) => text, 'file'),
  /** Has to be written as `${NAME}`. Only the name reaches the journal. */
  secret: (): Option<Secret> => make((variable) => ({ variable }), 'secret'),
  /** `a=1:b=2`. */
  pairs: (): Option<Readonly<Record<string, string>>> => make(() => ({}), 'pairs'),
  /** Read by your own function, which throws an error that says what is wrong. */
  custom: <Value>(read: (text: string) => Value): Option<Value> => make(read),
};
