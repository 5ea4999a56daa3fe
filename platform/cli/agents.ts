import { localAgents } from '../control/local-control.ts';
import { type AgentEntry, listAgents } from '../network/agent-service.ts';
import { printable, table } from '../text/format.ts';
import { addNatsFlags, natsAccess, type NatsFlags, withNats } from './nats-flags.ts';
import type { Verb } from './verb.ts';

type Entry = Pick<AgentEntry, 'name'> & Partial<AgentEntry>;

function describe({ name, started, remoteControl, modules = [] }: Entry): string {
  const title = [name, started && `up since ${started}`, remoteControl && 'takes commands'].filter(Boolean).join(', ');
  const rows = modules.map(({ urn, state, status = '' }) => ['', urn, state, status].map(String).map(printable));
  return `${printable(title)}\n${table(rows)}`.trimEnd();
}

export const agentsVerb: Verb = (program, { streams }) => {
  addNatsFlags(program.command('agents'))
    .description('list the agents that are up: on this machine, or on NATS with their modules')
    .option('--json', 'as JSON, one agent a line')
    .action(async (flags: NatsFlags & { json?: boolean }) => {
      const access = natsAccess(flags);
      const agents: Entry[] = access
        ? await withNats(access, listAgents)
        : (await localAgents()).map((name) => ({ name }));
      for (const agent of agents) streams.print(flags.json ? JSON.stringify(agent) : describe(agent));
      if (agents.length === 0) streams.tell('no agent is running');
    });
};
