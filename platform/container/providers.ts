import { inject, injectable } from 'inversify';
import { UserError } from '../model/errors.ts';
import { hint } from '../text/nearest.ts';
import type { Provider } from './provider.ts';
import { checkName, fits, parseUrn } from './urn.ts';

export const BUILT_IN_PROVIDERS = Symbol('BuiltInProviders');

/** The providers that the agent knows. */
@injectable()
export class Providers {
  readonly all: Provider[];

  constructor(@inject(BUILT_IN_PROVIDERS) builtIn: readonly Provider[]) {
    this.all = [...builtIn];
  }

  add(provider: Provider): void {
    const { type, provider: name, name: instance } = parseUrn(provider.urn);
    if (type === '' || name === '' || instance !== '') {
      throw new UserError(`a provider's URN is metc:TYPE:PROVIDER, not ${provider.urn}`);
    }
    [type, name].forEach(checkName);
    if (this.all.some(({ urn }) => urn === provider.urn))
      throw new UserError(`there is already a provider ${provider.urn}`);
    this.all.push(provider);
  }

  /** Those that fit a URN, whose instance part is ignored. */
  fitting(reference: string): Provider[] {
    const pattern = { ...parseUrn(reference), name: '' };
    return this.all.filter((provider) => !provider.standsInForRemotes && fits(parseUrn(provider.urn), pattern));
  }

  get(reference: string): Provider {
    const found = this.fitting(reference);
    if (found.length === 1) return found[0];
    if (found.length > 1) throw new UserError(`${reference} could be ${found.map(({ urn }) => urn).join(' or ')}`);
    const known = this.fitting('metc').map(({ urn }) => urn);
    throw new UserError(`there is no provider ${reference}${hint(reference, known)}`);
  }
}
