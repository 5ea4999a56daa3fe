import { inject, injectable } from 'inversify';
import { UserError } from '../model/errors.ts';
import { hint } from '../text/nearest.ts';
import type { Stage } from './flows.ts';
import type { Instance } from './instance.ts';
import { Modules } from './modules.ts';
import type { Provider } from './provider.ts';
import { Providers } from './providers.ts';
import { readOptions } from './read-options.ts';
import { SETTINGS, type Settings } from './settings.ts';
import { checkName, fits, isRemote, parseUrn } from './urn.ts';

/** What a module is wanted for. It settles which one a short name means. */
export type Role = 'feed' | 'broker' | 'any';

const MARKET_DATA_REQUEST = /^\s*(symbols|content|type|period|zone)\s*=/i;

/** Finds the module that a user means by a URN, a part of one, an instance's name or a provider's name. */
@injectable()
export class Directory {
  constructor(
    @inject(Modules) private readonly modules: Modules,
    @inject(Providers) private readonly providers: Providers,
    @inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** One that exists, in any state. */
  find(reference: string, role: Role = 'any'): Instance {
    const found = this.candidates(reference, role);
    if (found.length === 1) return found[0];
    if (found.length > 1) throw new UserError(`${reference} could be ${found.map(({ urn }) => urn).join(' or ')}`);
    const known = this.modules.all.filter(({ hidden }) => !hidden);
    const names = known.map(({ urn, name }) => (reference.includes(':') || name === 'single' ? urn : name));
    throw new UserError(`there is no module ${reference}${hint(reference, names)}`);
  }

  /** One that is running. Stand-ins for remote modules, and modules that are created on use, are made here. */
  use(reference: string, role: Role = 'any'): Instance {
    if (isRemote(reference)) return this.standIn(reference, role);
    const running = this.candidates(reference, role).filter(({ isRunning }) => isRunning);
    if (running.length === 1) return running[0];
    const instance = this.createOnUse(reference) ?? this.find(reference, role);
    if (!instance.isRunning) {
      throw new UserError(`${instance.urn} is not running; its state is ${instance.state}, so it needs a startModule`);
    }
    return instance;
  }

  /** One module of a flow. Another agent's is taken for a feed if the request is one for market data. */
  stage(reference: string, request: string): Stage {
    const role = isRemote(reference) && MARKET_DATA_REQUEST.test(request) ? 'feed' : 'any';
    return { instance: this.use(reference, role), request };
  }

  /** The module that `use` would create for a reference, if there is one. */
  madeOnUse(reference: string): { provider: Provider; name: string } | undefined {
    const [provider, ...others] = reference.includes(':') ? this.providers.fitting(reference) : [];
    if (!provider?.createdOnUse || others.length > 0 || this.candidates(reference, 'any').length > 0) return undefined;
    return { provider, name: checkName(parseUrn(reference).name || 'single') };
  }

  private candidates(reference: string, role: Role): Instance[] {
    const exact = this.modules.get(reference);
    if (exact !== undefined) return [exact];
    const local = this.modules.all.filter(({ urn, hidden }) => !hidden && !isRemote(urn));
    const fitForRole = role === 'any' ? local : local.filter(({ module }) => module[role] !== undefined);
    if (reference.includes(':')) {
      const pattern = parseUrn(reference);
      const fitting = fitForRole.filter((instance) => fits(instance, pattern));
      return fitting.length > 0 ? fitting : local.filter((instance) => fits(instance, pattern));
    }
    const alike = fitForRole.filter(({ name }) => name === reference);
    // A strategy's CEP module bears its name.
    const named = alike.length > 1 ? alike.filter(({ maker }) => !maker.createdOnUse) : alike;
    const provided = named.length > 0 ? named : fitForRole.filter(({ provider }) => provider === reference);
    return provided.length > 0 ? provided : local.filter(({ name }) => name === reference);
  }

  private createOnUse(reference: string): Instance | undefined {
    const made = this.madeOnUse(reference);
    if (made === undefined) return undefined;
    const options = readOptions(made.provider, []).values;
    return this.startNew(this.modules.create({ ...made, options, folders: this.settings.folders }));
  }

  /** A stand-in plays one role, since a module's members are fixed when it is made. An address may have one for each. */
  private standIn(address: string, wanted: Role): Instance {
    const role = wanted === 'any' && /^metc:mdata[:@]/.test(address) ? 'feed' : wanted;
    const first = this.modules.get(address);
    const roleOfFirst = first?.module.feed ? 'feed' : first?.module.broker ? 'broker' : 'any';
    const urn = first === undefined || roleOfFirst === role ? address : `${address}#${role}`;
    const known = this.modules.get(urn);
    if (known !== undefined) return known.isRunning ? known : this.startNew(known);
    const provider = this.providers.all.find(({ standsInForRemotes }) => standsInForRemotes);
    if (provider === undefined) throw new UserError(`${address} is in another agent, which this one cannot reach`);
    return this.startNew(this.modules.create({ provider, name: urn, urn, options: { address, role }, folders: [] }));
  }

  private startNew(instance: Instance): Instance {
    this.modules.start(instance);
    return instance;
  }
}
