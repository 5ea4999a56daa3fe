import { sendLocally } from '../control/local-control.ts';
import { UserError } from '../model/errors.ts';
import { sendOverNats } from '../network/agent-service.ts';
import { commandsHelp } from './help.ts';
import { addNatsFlags, natsAccess, type NatsFlags, withNats } from './nats-flags.ts';
import { readAgentName } from './run.ts';
import type { Verb } from './verb.ts';

export const sendVerb: Verb = (program, { product, streams }) => {
  addNatsFlags(program.command('send'))
    .description('run one command in a running agent, and print its answer')
    .argument('<command>', 'in quotes, since the shell would stop at its ";"')
    .option('--to <AGENT>', "the agent's --name; not needed if it is the only one", readAgentName)
    .addHelpText('after', () => `\n${commandsHelp(product.providers)}`)
    .action(async (command: string, flags: NatsFlags & { to?: string }) => {
      const access = natsAccess(flags);
      const { ok, text } = await (access === undefined
        ? sendLocally(flags.to, command)
        : withNats(access, (nats) => sendOverNats(nats, flags.to, command)));
      if (!ok) throw new UserError(text);
      if (text !== '') streams.print(text);
    });
};
