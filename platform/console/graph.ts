import { Flows } from '../container/flows.ts';
import type { Instance } from '../container/instance.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import type { LinkView, ModuleView } from './snapshot.ts';

export const MAX_MODULES_DRAWN = 200;

export function moduleView({ urn, name, type, provider, state, received, module }: Instance): ModuleView {
  const status = module.status?.() ?? '';
  const killSwitch = type === 'risk' && module.broker !== undefined ? status.includes('kill switch on') : undefined;
  return { urn, name, type, provider, state, status, count: module.feed?.played ?? received, killSwitch };
}

function allLinks(service: Services): LinkView[] {
  const links = new Map<string, LinkView>();
  const add = (from: string, to: string, count?: number): void => {
    const earlier = links.get(`${from} ${to}`)?.count;
    links.set(`${from} ${to}`, { from, to, count: count === undefined ? earlier : count + (earlier ?? 0) });
  };
  for (const { stages, count } of service(Flows).all) {
    for (let index = 1; index < stages.length; index++)
      add(stages[index - 1].instance.urn, stages[index].instance.urn, index === stages.length - 1 ? count : undefined);
  }
  for (const { urn, module } of service(Modules).all) for (const to of module.links?.() ?? []) add(urn, to);
  return [...links.values()];
}

/** A built-in instance that nothing uses is left out. Gates never are, so their kill switches are always at hand. */
export function graphOf(service: Services): { modules: ModuleView[]; links: LinkView[] } {
  const links = allLinks(service);
  const linked = new Set(links.flatMap(({ from, to }) => [from, to]));
  const isIdleBuiltIn = ({ urn, name, maker }: Instance): boolean =>
    !linked.has(urn) && maker.instances?.some((builtIn) => builtIn.name === name) === true;
  const modules = service(Modules)
    .all.filter((instance) => !isIdleBuiltIn(instance))
    .filter(({ type }, index) => index < MAX_MODULES_DRAWN || type === 'risk')
    .map(moduleView);
  const drawn = new Set(modules.map(({ urn }) => urn));
  return { modules, links: links.filter(({ from, to }) => from !== to && drawn.has(from) && drawn.has(to)) };
}
