import * as api from '../index.ts';
import { providers } from '../modules/index.ts';
import { checkSynchronous, type StrategyCode } from '../modules/strategy/code.ts';
import { strategyProvider } from '../modules/strategy/provider.ts';
import { StrategyModule } from '../modules/strategy/strategy-module.ts';
import { Strategy } from '../modules/strategy/strategy.ts';
import { Agent } from '../platform/agent/agent.ts';
import { wire } from '../platform/agent/bindings.ts';
import { Directory } from '../platform/container/directory.ts';
import type { Provider } from '../platform/container/provider.ts';
import type { Settings } from '../platform/container/settings.ts';
import type { Message } from '../platform/model/messages.ts';
import type { ExecutionReport, Order } from '../platform/model/orders.ts';
import { commandsWith } from '../platform/script/commands/index.ts';
import { parseScript } from '../platform/script/parse.ts';
import { hint } from '../platform/text/nearest.ts';
import { EVENTS_FEED, eventsFeed } from './events-feed.ts';
import type { TestEvent, TestTime } from './events.ts';

type Values = Readonly<Record<string, string | number | boolean>>;

/** How `runStrategy` sets the strategy up. */
export interface TestOptions {
  /** What `getParameter` gives, as text. */
  readonly parameters?: Values;
  /** The simulator that fills the orders. Without one it is a dry run. */
  readonly broker?: 'book' | 'bars';
  /** The simulator's options, such as `cash`. */
  readonly brokerOptions?: Values;
  /** Lets the clock run on after the last event, for callbacks. */
  readonly until?: TestTime;
}

/** What a strategy did. */
export interface TestRun<Tested extends Strategy = Strategy> {
  readonly orders: Order[];
  /** The simulator's reports on them. */
  readonly reports: ExecutionReport[];
  /** All of its output in order: also cancels, suggestions, notifications and logs. */
  readonly messages: Message[];
  /** What a run would have shown on standard error. */
  readonly warnings: string[];
  /** The strategy after it has stopped, for a look at its fields. */
  readonly strategy: Tested;
}

/** Test runners do not check types, so a misspelt option would quietly test something else. */
const OPTIONS = ['parameters', 'broker', 'brokerOptions', 'until'];
const SINK = 'metc:sink:test:output';
const SETTINGS: Settings = {
  name: 'test',
  json: false,
  speed: undefined,
  stay: false,
  keepGoing: false,
  uniqueIds: false,
  folders: [],
  lookup: () => undefined,
};

function commandsFor(broker: string | undefined, brokerOptions: Values): string {
  const escaped = (text: unknown): string => String(text).replace(/[,;:=^]/g, '\\$&');
  const options = Object.entries(brokerOptions).map(([name, value]) => `,${escaped(name)}=${escaped(value)}`);
  const modules = [
    [EVENTS_FEED],
    [SINK],
    ...(broker ? [[broker, ...options]] : []),
    [`${strategyProvider.urn}:tested`],
  ];
  return modules
    .map(([urn, ...rest]) => `createModule;${urn.replace(/:(?=\w+$)/, ';')}${rest.join('')}\nstartModule;${urn}\n`)
    .join('');
}

/**
 * Runs a strategy on these events, in a real agent in this process, and gives what it did. Whichever source the
 * strategy names, it gets these events. What the strategy throws is thrown on.
 */
export async function runStrategy<Tested extends Strategy>(
  Class: new () => Tested,
  events: Iterable<TestEvent>,
  options: TestOptions = {},
): Promise<TestRun<Tested>> {
  if (!(Class?.prototype instanceof Strategy)) throw new TypeError('runStrategy takes a class that extends Strategy');
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw new TypeError(`runStrategy has no option ${unknown}${hint(unknown, OPTIONS)}`);
  const messages: Message[] = [];
  const told: string[] = [];
  const thrown: unknown[] = [];
  let strategy: Tested | undefined;
  const code: StrategyCode = {
    Class: new Proxy(Class, { construct: () => (strategy = new Class()) }),
    placeOf: () => undefined,
    explain: (error) => thrown[thrown.push(error) - 1],
  };
  checkSynchronous(Class.prototype as object, code);

  const wiring = {
    className: Class.name,
    parameters: Object.fromEntries(Object.entries(options.parameters ?? {}).map(([key, value]) => [key, `${value}`])),
    orders: options.broker && `metc:broker:${options.broker}:sim`,
    output: SINK,
    suggestions: undefined,
  };
  const all: Provider[] = [
    ...providers.filter((provider) => provider !== strategyProvider),
    { urn: strategyProvider.urn, description: '', create: (_, context) => new StrategyModule(context, wiring, code) },
    { urn: 'metc:sink:test', description: '', create: () => ({ receive: (message) => messages.push(message) }) },
    eventsFeed([...events], options.until),
  ];
  const terminal = { print: (line: string) => console.log(line), tell: (line: string) => told.push(line) };
  const service = wire({ providers: all, api, settings: SETTINGS, terminal });
  const directory = service(Directory);
  const use = directory.use.bind(directory);
  directory.use = (reference, role) => use(role === 'feed' ? EVENTS_FEED : reference, role);

  const commands = commandsFor(wiring.orders, options.brokerOptions ?? {});
  const exitCode = await service(Agent).run(parseScript(commands, 'test', commandsWith(all), SETTINGS.lookup));
  if (thrown.length > 0) throw thrown[0];
  if (exitCode !== 0) throw new Error(told.join('\n').replace(/^error: (test:\d+: )?/gm, ''));
  return {
    orders: messages.filter((message) => message.type === 'order'),
    reports: messages.filter((message) => message.type === 'executionReport'),
    messages,
    warnings: told.map((line) => line.replace(/^warning: \w+: /, '')),
    strategy: strategy!,
  };
}
