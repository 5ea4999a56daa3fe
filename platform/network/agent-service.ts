import type { Msg, ServiceStats } from 'nats';
import type { CommandResult } from '../agent/dispatcher.ts';
import { MAX_COMMAND_LENGTH } from '../script/parse.ts';
import { hint } from '../text/nearest.ts';
import { type Nats, objectIn } from './nats.ts';
import { agentSubject, SERVICE_NAME } from './subjects.ts';

/** Of the messages between agents, not of Tickwire. */
const SERVICE_VERSION = '1.0.0';
const LIST_MS = 500;
const COMMAND_MS = 30_000;
/** So that the list fits in one message. */
const MAX_MODULES_LISTED = 1000;

export interface ModuleEntry {
  readonly urn: string;
  readonly state: string;
  readonly status?: string | undefined;
}

export interface AgentEntry {
  readonly name: string;
  readonly remoteControl: boolean;
  /** In ISO 8601. */
  readonly started: string;
  readonly modules: readonly ModuleEntry[];
}

export interface ServedAgent {
  readonly name: string;
  modules(): ModuleEntry[];
  /** Undefined without `--remote-control`. It never rejects. */
  readonly execute: ((command: string) => Promise<CommandResult>) | undefined;
}

async function resultOf(request: Msg, { name, execute }: ServedAgent): Promise<CommandResult> {
  if (execute === undefined)
    return {
      ok: false,
      text: `${name} refuses commands from the network, for it was not run with --remote-control; on its own machine, send with --nats ''`,
    };
  const command = request.data.length <= 8 * MAX_COMMAND_LENGTH ? objectIn(request)?.command : undefined;
  return typeof command === 'string' ? execute(command) : { ok: false, text: 'a request is {"command":"…"}' };
}

/** Shows an agent through the NATS services API, and takes commands for it. */
export async function serveAgent(nats: Nats, agent: ServedAgent): Promise<void> {
  const service = await nats.connection.services.add({
    name: SERVICE_NAME,
    version: SERVICE_VERSION,
    description: `The Tickwire agent ${agent.name}`,
    metadata: { agent: agent.name, remoteControl: String(agent.execute !== undefined) },
    // In a shared queue, a leader that hangs would swallow half of what is sent to its successor.
    queue: nats.client.nuid.next(),
    statsHandler: async () => ({ modules: agent.modules().slice(0, MAX_MODULES_LISTED) }),
  });
  const answer = async (request: Msg): Promise<void> => {
    const { ok, text } = await resultOf(request, agent);
    const room = Math.floor(nats.maxPayload / 6);
    request.respond(JSON.stringify({ ok, text: text.length > room ? `${text.slice(0, room)}…` : text }));
  };
  service.addEndpoint('command', {
    subject: agentSubject(agent.name, 'command'),
    handler: (_, request) => void answer(request).catch(() => {}),
  });
}

/** The agents that are up, by name. A standby is not among them. */
export async function listAgents(nats: Nats): Promise<AgentEntry[]> {
  const answers = await nats.askAll<Partial<ServiceStats>>(`$SRV.STATS.${SERVICE_NAME}`, {}, LIST_MS);
  const entries = answers.flatMap(({ metadata, started, endpoints }) => {
    const modules = (endpoints?.[0]?.data as Partial<AgentEntry> | undefined)?.modules;
    if (typeof metadata?.agent !== 'string' || !Array.isArray(modules)) return [];
    return {
      name: metadata.agent,
      remoteControl: metadata.remoteControl === 'true',
      started: String(started),
      modules,
    };
  });
  return entries.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

/** The end of a message about an agent that is not there. */
export async function agentHint(nats: Nats, name: string, asker?: string): Promise<string> {
  const names = (await listAgents(nats)).map((agent) => agent.name).filter((other) => other !== asker);
  return hint(name, names);
}

async function onlyAgent(nats: Nats): Promise<string> {
  const names = (await listAgents(nats)).map(({ name }) => name);
  if (names.length === 1) return names[0];
  throw nats.error(names.length === 0 ? 'no agent is running' : `say which agent with --to: ${names.join(', ')}`);
}

/** With no name, the command goes to the only agent there is. It is sent once, since it may not be safe to repeat. */
export async function sendOverNats(nats: Nats, name: string | undefined, command: string): Promise<CommandResult> {
  const to = name ?? (await onlyAgent(nats));
  const result = await nats.ask<CommandResult>(agentSubject(to, 'command'), { command }, COMMAND_MS);
  if (result === 'nobody') throw nats.error(`no agent ${to} is running${await agentHint(nats, to)}`);
  if (result === 'silence') throw nats.error(`${to} did not answer, so the command may or may not have run`);
  return { ok: result.ok === true, text: String(result.text) };
}
