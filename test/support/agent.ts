import { onTestFinished } from 'vitest';
import * as api from '../../index.ts';
import { providers } from '../../modules/index.ts';
import { Agent } from '../../platform/agent/agent.ts';
import { wire } from '../../platform/agent/bindings.ts';
import { CommandRunner } from '../../platform/agent/command-runner.ts';
import { summaryLines } from '../../platform/agent/summary.ts';
import { Halt } from '../../platform/container/halt.ts';
import type { Provider } from '../../platform/container/provider.ts';
import type { Settings } from '../../platform/container/settings.ts';
import type { Journal } from '../../platform/journal/journal.ts';
import { commandsWith } from '../../platform/script/commands/index.ts';
import { parseScript } from '../../platform/script/parse.ts';
import { tempFolder } from './folder.ts';
import { Printed } from './output.ts';

export interface AgentOptions extends Partial<Settings> {
  files?: Record<string, string | Uint8Array>;
  /** An earlier run's folder, in place of a new one. */
  folder?: ReturnType<typeof tempFolder>;
  variables?: Record<string, string>;
  journal?: Journal;
  moreProviders?: Provider[];
  bindings?: Map<symbol, unknown>;
}

/** Starts an agent in this process, from the source. The sink prints JSON. */
export function startAgent(commands: string, options: AgentOptions = {}) {
  const {
    files,
    folder = tempFolder(files),
    variables = {},
    journal,
    moreProviders = [],
    bindings,
    ...given
  } = options;
  const all = [...providers, ...moreProviders];
  const lookup = (name: string) => variables[name];
  const script = parseScript(commands, 'run.txt', commandsWith(all), lookup);
  const printed = new Printed();
  const terminal = {
    print: (line: string) => void (printed.stdout += `${line}\n`),
    tell: (line: string) => void (printed.stderr += `${line}\n`),
  };
  const defaults = { name: 'test', json: true, speed: undefined, stay: false, keepGoing: false, uniqueIds: false };
  const settings = { ...defaults, folders: [folder.path], lookup, ...given };
  const service = wire({ providers: all, api, settings, terminal, journal, bindings });
  const exited = service(Agent).run(script);
  const stop = () => {
    service(Halt).request();
    return exited;
  };
  onTestFinished(async () => void (await stop()));
  return Object.assign(printed, {
    folder,
    service,
    exited,
    /** As a signal does. */
    stop,
    send: (command: string) => service(CommandRunner).execute(command),
    summary: () => summaryLines(service).join('\n'),
  });
}

/** Runs an agent in this process to its end. */
export async function runAgent(commands: string, options: AgentOptions = {}) {
  const agent = startAgent(commands, options);
  return Object.assign(agent, { code: await agent.exited });
}
