import type { Bundle } from '../../platform/container/bundle.ts';
import type { ModuleContext } from '../../platform/container/module.ts';
import { normalName } from '../../platform/container/option.ts';
import { UserCode } from '../../platform/container/user-code.ts';
import { shownPath } from '../../platform/files/locate.ts';
import { UserError } from '../../platform/model/errors.ts';
import { hint } from '../../platform/text/nearest.ts';
import { Strategy } from './strategy.ts';

/** One version of a strategy's code. */
export interface StrategyCode {
  readonly Class: new () => Strategy;
  readonly bundle?: Bundle;
  /** The user's `file:line` in an error's stack. */
  placeOf(error: unknown): string | undefined;
  /** What the code threw, as an error that names its line. */
  explain(error: unknown, when: string): unknown;
}

export const WHY_SYNCHRONOUS =
  'handlers have to be synchronous: what follows an await would run outside the journal, and could not be replayed. Use requestCallbackAfter to wait';

const HANDLER = /^(on[A-Z]|next$|next[A-Z]|prenext(Open)?$)/;

function isStrategyClass(value: unknown): value is new () => Strategy {
  return typeof value === 'function' && value.prototype instanceof Strategy;
}

function findClass(code: UserCode, className: string): new () => Strategy {
  const { exports } = code;
  const fallback =
    isStrategyClass(exports.default) && exports.default.name.replace(/^_/, '') === className
      ? exports.default
      : undefined;
  const found = Object.hasOwn(exports, className) ? exports[className] : fallback;
  if (isStrategyClass(found)) return found;
  const file = shownPath(code.bundle.file);
  if (found !== undefined) throw new UserError(`${className} has to be a class that extends Strategy`, file);
  const classes = Object.keys(exports).filter((name) => isStrategyClass(exports[name]));
  throw new UserError(
    `no class ${className} is exported${hint(className, classes) || `; write: export class ${className} extends Strategy`}`,
    file,
  );
}

/** Refuses `async` handlers, on a class's prototype or an instance. */
export function checkSynchronous(holder: object, code: StrategyCode): void {
  for (
    let level: object | null = holder;
    level !== null && level !== Strategy.prototype;
    level = Object.getPrototypeOf(level) as object | null
  ) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (HANDLER.test(name) && typeof value === 'function' && value.constructor.name.startsWith('Async')) {
        throw new UserError(`${name} is async, but ${WHY_SYNCHRONOUS}`, placeOfFunction(value as () => unknown, code));
      }
    }
  }
}

/** A warning for each method that is a handler's name spelt otherwise, such as `on_trade`, and so is never called. */
export function misspeltHandlers(strategy: Strategy, code: StrategyCode): string[] {
  const methods: string[] = [];
  for (let level = strategy; level !== Object.prototype; level = Object.getPrototypeOf(level) as Strategy)
    methods.push(...Object.getOwnPropertyNames(level));
  const handlers = new Map(methods.filter((name) => HANDLER.test(name)).map((name) => [normalName(name), name]));
  return methods.flatMap((name) => {
    const meant = handlers.get(normalName(name)) ?? name;
    const method: unknown = meant === name || name.startsWith('_') ? undefined : Reflect.get(strategy, name);
    if (typeof method !== 'function') return [];
    const place = placeOfFunction(method as () => unknown, code);
    return `${place ? `${place}: ` : ''}${name} is not a handler; did you mean ${meant}?`;
  });
}

function placeOfFunction(handler: () => unknown, code: StrategyCode): string | undefined {
  if (code.bundle === undefined) return undefined;
  return UserCode.placeOfText(code.bundle, handler.toString()) ?? shownPath(code.bundle.file);
}

export function loadStrategy(bundle: Bundle, className: string, context: ModuleContext): StrategyCode {
  const userCode = new UserCode(bundle, context.service);
  const code: StrategyCode = {
    Class: findClass(userCode, className),
    bundle,
    placeOf: (error) => userCode.placeOf(error),
    explain: (error, when) => userCode.explain(error, when),
  };
  checkSynchronous(code.Class.prototype as object, code);
  return code;
}
