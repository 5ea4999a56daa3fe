import type { Bundle } from '../../../platform/container/bundle.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import { UserCode } from '../../../platform/container/user-code.ts';
import { shownPath } from '../../../platform/files/locate.ts';
import { UserError } from '../../../platform/model/errors.ts';

type Rule<Input> = (input: Input) => number;

/** The functions that a user's file exports in place of the broker's own rules. */
export class UserRules {
  private readonly code: UserCode;

  /** The file has to export at least one of `names`. */
  constructor(bundle: Bundle, names: readonly string[], context: ModuleContext) {
    this.code = new UserCode(bundle, context.service);
    if (!names.some((name) => typeof this.code.exports[name] === 'function'))
      throw new UserError(`it has to export a function named ${names.join(' or ')}`, shownPath(bundle.file));
  }

  /** The function of that name, with its failures and wrong results traced to the file. */
  find<Input>(name: string, accepts: (result: number) => boolean): Rule<Input> | undefined {
    const { code } = this;
    const rule = code.exports[name] as Rule<Input> | undefined;
    if (rule === undefined) return undefined;
    return (input) => {
      try {
        const result: unknown = rule(input);
        if (typeof result === 'number' && accepts(result)) return result;
        throw new UserError(`${name} cannot be ${String(result)}`, UserCode.placeOfText(code.bundle, rule.toString()));
      } catch (error) {
        throw code.explain(error, `in ${name}`);
      }
    };
  }
}
