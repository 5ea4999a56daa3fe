import { sendLocally } from '../control/local-control.ts';
import { UserError } from '../model/errors.ts';
import { commandsHelp } from './help.ts';
import { readAgentName } from './run.ts';
import type { Verb } from './verb.ts';

export const sendVerb: Verb = (program, { product, streams }) => {
  program
    .command('send')
    .description('run one command in a running agent, and print its answer')
    .argument('<command>', 'in quotes, since the shell would stop at its ";"')
    .option('--to <AGENT>', "the agent's --name; not needed if it is the only one on this machine", readAgentName)
    .addHelpText('after', () => `\n${commandsHelp(product.providers)}`)
    .action(async (command: string, flags: { to?: string }) => {
      const { ok, text } = await sendLocally(flags.to, command);
      if (!ok) throw new UserError(text);
      if (text !== '') streams.print(text);
    });
};
