import { Directory } from '../../container/directory.ts';
import { Modules } from '../../container/modules.ts';
import { UserError } from '../../model/errors.ts';
import { grouped, quote, table } from '../../text/format.ts';
import type { Command } from '../command.ts';

export const startModule: Command = {
  name: 'startModule',
  usage: 'URN',
  description: 'start a module, or start it again',
  arity: [1, 1],
  apply([urn], { service }) {
    service(Modules).start(service(Directory).find(urn.value));
  },
};

export const stopModule: Command = {
  name: 'stopModule',
  usage: 'URN[;cancelOrders]',
  description: "stop a module and end its flows; a strategy's orders stay working unless you say cancelOrders",
  arity: [1, 2],
  apply([urn, how], { service }) {
    const instance = service(Directory).find(urn.value);
    if (how !== undefined) {
      if (how.value.toLowerCase() !== 'cancelorders')
        throw new UserError(`only cancelOrders can follow the URN, not ${quote(how.value)}`);
      if (instance.module.cancelOrders === undefined) throw new UserError(`${instance.urn} has no orders of its own`);
      instance.module.cancelOrders();
      // A strategy that was stopped with orders working can still be rid of them.
      if (instance.state === 'stopped') return;
    }
    service(Modules).stop(instance);
  },
};

export const deleteModule: Command = {
  name: 'deleteModule',
  usage: 'URN',
  description: 'remove a module that is not running',
  arity: [1, 1],
  apply([urn], { service }) {
    service(Modules).delete(service(Directory).find(urn.value));
  },
};

export const listModules: Command = {
  name: 'listModules',
  usage: '',
  description: 'show the modules, with their state and counts',
  arity: [0, 0],
  apply(_, { service }) {
    const rows = service(Modules)
      .all.filter(({ hidden }) => !hidden)
      .map(({ urn, state, received, module }) => [
        urn,
        state,
        module.feed ? `${grouped(module.feed.played)} played` : `${grouped(received)} received`,
        module.status?.() ?? '',
      ]);
    return table(rows);
  },
};
