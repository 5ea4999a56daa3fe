import { Directory } from '../../../platform/container/directory.ts';
import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Command } from '../../../platform/script/command.ts';
import { FixBroker } from './fix-broker.ts';
import { fixOptions, fixSymbolOptions } from './options.ts';

const resetSequence: Command = {
  name: 'resetSequence',
  usage: 'URN[;NEXT_OUT;NEXT_IN]',
  description: "start a FIX session's numbers from 1 at its next logon, or set them",
  arity: [1, 3],
  apply([reference, ...given], { service }) {
    const { module, urn } = service(Directory).find(reference.value);
    if (!(module instanceof FixBroker)) throw new UserError(`${urn} is not a FIX broker`);
    if (given.length === 1)
      throw new UserError('give both numbers, the next to send and the next to expect, or neither');
    const [nextOut, nextIn] = given.map(({ value }) =>
      option.number({ integer: true, min: 1, max: 2 ** 31 }).read(value),
    );
    module.resetSequence(given.length === 0 ? undefined : [nextOut, nextIn]);
    return given.length === 0
      ? `${urn} resets its numbers at the next logon`
      : `${urn} sends ${nextOut} next, and expects ${nextIn}`;
  },
};

export const fixBroker = defineProvider({
  urn: 'metc:broker:fix',
  description: 'a real broker, over FIX 4.2 or 4.4',
  options: fixOptions,
  symbolOptions: fixSymbolOptions,
  needsJournal: true,
  commands: [resetSequence],
  create: (options, context) => new FixBroker(options, context),
});
