import { type Bundle, bundle } from '../../platform/container/bundle.ts';
import { Directory } from '../../platform/container/directory.ts';
import { locate } from '../../platform/files/locate.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Command, CommandContext } from '../../platform/script/command.ts';
import type { Field } from '../../platform/script/field.ts';
import { loadStrategy } from './code.ts';
import { StrategyModule } from './strategy-module.ts';

export function strategyAt(reference: Field, { service }: CommandContext): StrategyModule {
  const { module, urn } = service(Directory).find(reference.value);
  if (!(module instanceof StrategyModule)) throw new UserError(`${urn} is not a strategy`);
  return module;
}

export const reloadModule: Command<Bundle> = {
  name: 'reloadModule',
  usage: 'URN[;FILE]',
  description: "swap a running strategy's code, keeping its state",
  arity: [1, 2],
  prepare([urn, file], context) {
    const strategy = strategyAt(urn, context);
    return bundle(file === undefined ? strategy.locateFile() : locate(file.value, context.folders));
  },
  apply([urn], context, bundled) {
    const strategy = strategyAt(urn, context);
    strategy.reload(loadStrategy(bundled, strategy.wiring.className, strategy.context));
    const { urn: reloaded, isRunning } = strategy.session.instance;
    return `reloaded ${reloaded}${isRunning ? '' : `, which is not running; startModule;${reloaded} starts it afresh`}`;
  },
};

export const routeOrders: Command = {
  name: 'routeOrders',
  usage: 'URN;DESTINATION',
  description: "change where a strategy's new orders go: a broker, a risk module, true, or false for a dry run",
  arity: [2, 2],
  apply([urn, destination], context) {
    const strategy = strategyAt(urn, context);
    strategy.routeOrders(destination.value);
    const target = strategy.session.orders.destination;
    return target ? `new orders of ${strategy.context.urn} go to ${target}` : `${strategy.context.urn} is a dry run`;
  },
};
