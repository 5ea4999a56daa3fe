import { InvalidArgumentError } from 'commander';
import { DAY_MS } from '../files/zones.ts';
import type { SinkEntry } from '../journal/records.ts';
import { UsageError } from '../model/errors.ts';
import { parseIsoTime, toJson } from '../model/json.ts';
import type { Time } from '../model/market.ts';
import { hint } from '../text/nearest.ts';
import { readable } from '../text/readable.ts';
import { addJournalSource, type JournalSourceFlags, openJournalToRead } from './journal-source.ts';
import type { Verb, VerbContext } from './verb.ts';

interface JournalFlags extends JournalSourceFlags {
  readonly json?: boolean;
  readonly from?: Time;
  readonly to?: Time;
  readonly type?: readonly string[];
  readonly module?: readonly string[];
}

/** A time with no zone is in UTC, whatever the host's. With `wholeDay`, a bare date means its end. */
function readTime(text: string, wholeDay: boolean): Time {
  const [, day, clock, zone] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/.exec(text) ?? [];
  const time = parseIsoTime(`${day}T${clock ?? '00:00'}${zone ?? 'Z'}`);
  if (day === undefined || Number.isNaN(time) || !new Date(day).toISOString().startsWith(day))
    throw new InvalidArgumentError('Write a time such as 2024-01-02 or 2024-01-02T14:30:00Z.');
  return clock === undefined && wholeDay ? time + DAY_MS - 0.001 : time;
}

const addToList = (text: string, list: readonly string[] = []): string[] => [
  ...list,
  ...text.split(',').map((item) => item.trim()),
];

/** The names by which `--module` finds an entry: the URNs of its sender and its source, and their last parts. */
function modulesOf([from, message]: SinkEntry): string[] {
  const urns = 'source' in message && typeof message.source === 'string' ? [from, message.source] : [from];
  return urns.flatMap((urn) => [urn, urn.slice(urn.lastIndexOf(':') + 1)]);
}

async function printJournal(source: string, flags: JournalFlags, { streams }: VerbContext): Promise<void> {
  const { from = -Infinity, to = Infinity, type: types, module: modules } = flags;
  if (from > to) throw new UsageError('--from lies after --to');
  const format = flags.json ? toJson : readable;
  const seen = { type: new Set<string>(), module: new Set<string>() };
  const journal = await openJournalToRead(source, flags, streams);
  try {
    for await (const records of journal.read()) {
      for (const entry of records.flatMap(({ sink }) => sink)) {
        const [, message] = entry;
        const names = modules === undefined ? [] : modulesOf(entry);
        seen.type.add(message.type);
        for (const name of names) seen.module.add(name);
        const isWanted =
          (types?.includes(message.type) ?? true) && (modules?.some((name) => names.includes(name)) ?? true);
        if (isWanted && message.time >= from && message.time <= to) streams.print(format(message));
      }
      await streams.congestion();
      if (streams.isClosed) return;
    }
  } finally {
    await journal.close();
  }
  for (const filter of ['type', 'module'] as const) {
    for (const name of flags[filter]?.filter((wanted) => !seen[filter].has(wanted)) ?? []) {
      streams.tell(`warning: the journal has nothing of the ${filter} ${name}${hint(name, seen[filter])}`);
    }
  }
}

export const journalVerb: Verb = (program, context) => {
  addJournalSource(program.command('journal'))
    .description('print what a journaled run handed to the sink')
    .option('--json', 'as JSON, one message a line')
    .option('--from <TIME>', 'only from this time on; UTC unless it has a zone', (text) => readTime(text, false))
    .option('--to <TIME>', 'only up to this time, or to the end of this day', (text) => readTime(text, true))
    .option('--type <TYPES>', 'only these types, such as order,executionReport', addToList)
    .option('--module <NAMES>', 'only from these modules, by name or URN', addToList)
    .action((source: string, flags: JournalFlags) => printJournal(source, flags, context));
};
