import type { Provider } from '../container/provider.ts';
import { commandsWith } from '../script/commands/index.ts';

const EXAMPLE = `A commands file has one command a line. This one prints made-up trades:

  createModule;metc:mdata:bogus;feed,seed=1,events=200
  startModule;metc:mdata:bogus:feed
  createDataFlow;metc:mdata:bogus:feed;symbols=\${SYMBOL:-IBM}:content=LATEST_TICK

And these lines add a strategy as a dry run; put a broker's URN between the last two commas to trade:

  createModule;metc:strategy:system;mine,MyClass,TYPESCRIPT,mine.ts,symbol=IBM:size=100,,metc:sink:system
  startModule;metc:strategy:system:mine`;

const EXITS = 'Exit codes: 0 all went well; 1 a command or a module failed; 2 wrong usage or syntax, nothing ran.';

function wrapped(text: string): string {
  return text.replace(/(.{1,90})(?:\s+|$)/g, '      $1\n').trimEnd();
}

export function commandsHelp(providers: readonly Provider[]): string {
  const entries = commandsWith(providers).map(
    ({ name, usage, description }) => `  ${[name, usage].filter(Boolean).join(';')}\n${wrapped(description)}`,
  );
  return `Commands:\n${entries.join('\n')}`;
}

function providersHelp(providers: readonly Provider[]): string {
  const entries = providers
    .filter(({ standsInForRemotes, instances }) => !standsInForRemotes && !instances?.some(({ hidden }) => hidden))
    .map(({ urn, description, options = {} }) => {
      const names = Object.keys(options).join(', ');
      return `  ${urn}\n${wrapped(names ? `${description}. Options: ${names}` : description)}`;
    });
  return `Providers:\n${entries.join('\n')}`;
}

/** What follows the flags in `tickwire run --help`. */
export function runHelp(providers: readonly Provider[]): string {
  return ['', EXAMPLE, commandsHelp(providers), providersHelp(providers), EXITS].join('\n\n').slice(1);
}
