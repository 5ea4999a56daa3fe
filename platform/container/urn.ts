import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';

/** `metc:TYPE:PROVIDER:NAME`. An empty part was left out. */
export interface Urn {
  readonly type: string;
  readonly provider: string;
  readonly name: string;
}

const NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,63}$/u;

export function parseUrn(text: string): Urn {
  const [scheme, type = '', provider = '', name = '', ...extra] = text.split(':').map((part) => part.trim());
  if (scheme !== 'metc' || extra.length > 0) {
    throw new UserError(`${quote(text)} is no URN; one looks like metc:TYPE:PROVIDER:NAME`);
  }
  return { type, provider, name };
}

export function checkName(name: string): string {
  if (!NAME.test(name)) {
    throw new UserError(`${quote(name)} cannot be a name; use up to 64 letters, digits, "_", "-" and "."`);
  }
  return name;
}

/** Whether `urn` has every part that `pattern` gives. */
export function fits(urn: Urn, pattern: Urn): boolean {
  return (['type', 'provider', 'name'] as const).every((part) => pattern[part] === '' || pattern[part] === urn[part]);
}

/** Whether it names a module of another agent, as `URN@AGENT` does. */
export function isRemote(reference: string): boolean {
  return reference.includes('@');
}
