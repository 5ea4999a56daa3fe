import { UserError } from '../../../platform/model/errors.ts';
import { quote } from '../../../platform/text/format.ts';
import { hint } from '../../../platform/text/nearest.ts';

/** Refuses a misspelt option, which would otherwise be ignored: nothing checks the types of a strategy's file. */
export function checkFields(call: string, given: object, known: readonly string[]): void {
  if (typeof given !== 'object' || given === null)
    throw new UserError(`${call} takes its options as an object, as in { ${known[0]}: … }, not ${String(given)}`);
  for (const name of Object.keys(given))
    if (!known.includes(name)) throw new UserError(`${call} has no option ${quote(name)}${hint(name, known)}`);
}
