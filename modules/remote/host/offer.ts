import { Directory, type Role } from '../../../platform/container/directory.ts';
import type { Instance } from '../../../platform/container/instance.ts';
import { Modules } from '../../../platform/container/modules.ts';
import { Providers } from '../../../platform/container/providers.ts';
import type { Services } from '../../../platform/container/services.ts';
import { isRemote } from '../../../platform/container/urn.ts';
import { UserError } from '../../../platform/model/errors.ts';

/** Asking again would not help. */
export class Refusal extends UserError {}

/** A module that other agents may use. A CEP module has no instance until it is first used. */
export interface Offer {
  readonly urn: string;
  readonly instance: Instance | undefined;
}

/** Whether orders to a broker or a gate trade real money. */
export function isReal({ maker, module }: Instance, service: Services): boolean {
  const behind = service(Modules).get(module.broker?.behind ?? '');
  return maker.needsJournal === true || (behind !== undefined && isReal(behind, service));
}

/** Why an agent's orders may not go to a broker, if they may not. */
export function orderRefusal(broker: Instance, hasJournal: boolean, service: Services): string | undefined {
  const { urn, name } = broker;
  // Until a gate has started, it knows its broker only as the command named it.
  const gate = service(Modules).all.find(({ module }) => [urn, name].includes(module.broker?.behind ?? ''));
  if (gate !== undefined) return `${urn} takes orders from other agents only through ${gate.urn}`;
  if (hasJournal || !isReal(broker, service)) return undefined;
  return `${urn} trades real money, so an agent that routes to it needs a journal; add --journal DIR`;
}

/** A bare provider's name, as in `esper@AGENT`, means its module `single`. */
function cepToMake(reference: string, service: Services): string | undefined {
  const isTaken = service(Modules).all.some(({ name }) => name === reference);
  const whole = reference.includes(':') || isTaken ? reference : `metc:cep:${reference}:single`;
  if (whole !== reference && service(Providers).fitting(whole).length === 0) return undefined;
  if (service(Modules).get(whole) !== undefined) return whole;
  const { provider, name } = service(Directory).madeOnUse(whole) ?? {};
  return provider && `${provider.urn}:${name}`;
}

/** Finds the module that another agent means, changing nothing. */
export function offerFor(reference: string, role: Role, hasJournal: boolean, service: Services): Offer {
  if (isRemote(reference)) throw new Refusal('an agent does not pass on the modules of others; name that agent');
  const urn = (role === 'any' && cepToMake(reference, service)) || service(Directory).find(reference, role).urn;
  const instance = service(Modules).get(urn);
  const [maker] = instance ? [instance.maker] : service(Providers).fitting(urn);
  // Such a module does what its request says, and metc:csv:system would read out any file.
  if (
    maker.createdOnUse
      ? !urn.startsWith('metc:cep:')
      : maker.instances?.some(({ hidden }) => hidden) || instance?.hidden
  )
    throw new Refusal(`${urn} is not offered to other agents`);
  if (instance === undefined) return { urn, instance };

  const { feed, broker } = instance.module;
  if (role === 'feed' && feed === undefined) throw new Refusal(`${urn} is not a feed`);
  if (role === 'broker' && broker === undefined)
    throw new Refusal(`${urn} takes no orders; name a broker or a risk module`);
  const refusal = role === 'broker' ? orderRefusal(instance, hasJournal, service) : undefined;
  if (refusal !== undefined) throw new Refusal(refusal);
  if (!instance.isRunning) throw new UserError(`${urn} is not running; its state is ${instance.state}`);
  if (feed !== undefined && feed.kind !== 'live' && feed.opening === undefined)
    throw new UserError(`${urn} is still opening its data`);
  return { urn, instance };
}
