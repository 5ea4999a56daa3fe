import { UserError } from '../../platform/model/errors.ts';
import { quote } from '../../platform/text/format.ts';
import { builtInType, unknownType } from './event-types.ts';
import type { Language } from './runtime.ts';

/** The language of `metc:cep:system`. */
export const filterByType: Language = (text, runtime) => {
  const name = /^select\s*\*\s*from\s+([\w.]{1,100})\s*;?$/i.exec(text.trim())?.[1];
  if (name === undefined) {
    throw new UserError(`metc:cep:system takes only select * from TYPE, not ${quote(text)}; metc:cep:esper takes more`);
  }
  const schema = builtInType(name);
  if (schema === undefined) throw new UserError(unknownType(name));
  return runtime.events(schema);
};
