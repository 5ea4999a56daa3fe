import { Directory } from '../../platform/container/directory.ts';
import { option } from '../../platform/container/option.ts';
import { defineProvider } from '../../platform/container/provider.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Command } from '../../platform/script/command.ts';
import { quote } from '../../platform/text/format.ts';
import { Gate } from './gate.ts';
import { limitOptions } from './limits.ts';

const killSwitch: Command = {
  name: 'killSwitch',
  usage: 'URN;on|off',
  description: "cancel a gate's working orders and block new ones, or release it",
  arity: [2, 2],
  apply([reference, position], { service }) {
    const { module: gate, urn } = service(Directory).find(reference.value, 'broker');
    if (!(gate instanceof Gate)) throw new UserError(`${urn} is not a risk gate`);
    // No nearest name is offered, for "of" is as near to one as to the other.
    if (!/^(on|off)$/i.test(position.value))
      throw new UserError(`a kill switch is on or off, not ${quote(position.value)}`);
    return position.value.toLowerCase() === 'on' ? gate.kill('thrown by a command') : gate.release();
  },
};

export const riskLimits = defineProvider({
  urn: 'metc:risk:limits',
  description: 'a gate before a broker, with limits and a kill switch',
  options: { broker: option.text(), feed: option.text().optional(), ...limitOptions },
  commands: [killSwitch],
  create: (options, context) => new Gate(context, options),
});
