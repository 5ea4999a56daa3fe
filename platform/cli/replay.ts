import { InvalidArgumentError } from 'commander';
import type { ExitCode } from '../agent/agent.ts';
import { compareTallies, Tally } from '../agent/comparison.ts';
import { Dispatcher } from '../agent/dispatcher.ts';
import { Replayer } from '../agent/replayer.ts';
import { summaryLines } from '../agent/summary.ts';
import { type Bundle, bundle } from '../container/bundle.ts';
import { Modules } from '../container/modules.ts';
import { locate } from '../files/locate.ts';
import type { Journal } from '../journal/journal.ts';
import { firstDifference } from '../journal/order-difference.ts';
import { Player } from '../market/player.ts';
import { UsageError } from '../model/errors.ts';
import type { Notice } from '../report/data.ts';
import { failure, info, Recorder } from '../report/recorder.ts';
import { counted } from '../text/format.ts';
import { hint } from '../text/nearest.ts';
import { type ReportFlags, reportOption } from './features/pages.ts';
import { addJournalSource, type JournalSourceFlags, openJournalToRead } from './journal-source.ts';
import type { StandardStreams } from './streams.ts';
import type { Verb, VerbContext } from './verb.ts';

interface ReplayFlags extends JournalSourceFlags, ReportFlags {
  /** Files by strategy name. */
  readonly with?: ReadonlyMap<string, string>;
}

function addOtherCode(text: string, earlier: ReadonlyMap<string, string> | undefined): ReadonlyMap<string, string> {
  const [, name, file] = /^(?:[^=]*:)?([^=:]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write INSTANCE=FILE.');
  return new Map([...(earlier ?? []), [name, file]]);
}

/** With a `baseline`, which runs the journal's own code, it goes on past the first difference. Gives whether there was one. */
async function compare(
  journal: Journal,
  replayer: Replayer,
  baseline: Replayer | undefined,
  streams: StandardStreams,
): Promise<boolean> {
  const tallies = [new Tally((baseline ?? replayer).service), new Tally(replayer.service)] as const;
  let [inputs, orders, differs] = [0, 0, false];
  for await (const records of journal.read()) {
    for (const record of records) {
      inputs++;
      orders += record.orders.length;
      baseline?.apply(record);
      const rebuilt = replayer.apply(record);
      tallies[0].count(record.orders);
      tallies[1].count(rebuilt);
      const difference = differs ? undefined : firstDifference(record.orders, rebuilt);
      if (difference === undefined) continue;
      differs = true;
      streams.tell(`the first order that differs, at input ${inputs} of the journal:\n${difference}`);
      if (baseline === undefined) return true;
    }
    await streams.congestion();
    if (streams.isClosed) return differs;
  }
  if (differs) streams.tell(`overall:\n${compareTallies(...tallies)}`);
  else {
    const verdict = `replayed ${counted(inputs, 'input')}: the same orders as the journal's (${orders})`;
    streams.tell([verdict, ...summaryLines(replayer.service)].join('\n'));
  }
  return differs;
}

function checkOtherCodeRan(replayer: Replayer, names: Iterable<string>, streams: StandardStreams): void {
  for (const name of [...names].filter((wanted) => !replayer.replaced.has(wanted))) {
    const known = replayer
      .service(Modules)
      .all.flatMap((instance) => (instance.type === 'strategy' ? instance.name : []));
    throw new UsageError(`the journal has no strategy ${name}${hint(name, known)}`);
  }
  for (const { context } of replayer.service(Player).playing.filter(({ arrived }) => arrived === 0)) {
    streams.tell(
      `warning: the journal has no data of the feed ${context.name}, so nothing played once that was asked for`,
    );
  }
}

function reportNotices(flags: ReplayFlags, { service }: Replayer, differs: boolean): Notice[] {
  if (flags.with !== undefined) {
    const swaps = [...flags.with].map(([name, file]) => `${file} in place of ${name}`).join(', ');
    return [info(`A replay with ${swaps}: its orders ${differs ? 'differ from' : 'are the same as'} the journal's.`)];
  }
  if (differs) return [failure("The replay ends at the first order that differs from the journal's.")];
  return service(Dispatcher).hasEnded ? [] : [info("The journal's run has not ended; this is the run so far.")];
}

async function replay(source: string, flags: ReplayFlags, { product, streams }: VerbContext): Promise<ExitCode> {
  const otherCode = new Map<string, Bundle>();
  for (const [name, file] of flags.with ?? []) otherCode.set(name, await bundle(locate(file, [])));
  const replayer = new Replayer(product, streams, 'replay', otherCode);
  const baseline = otherCode.size > 0 ? new Replayer(product, streams, 'recovery') : undefined;
  const recorder = flags.report && new Recorder(replayer.service, baseline?.service);
  const journal = await openJournalToRead(source, flags, streams);
  try {
    const differs = await compare(journal, replayer, baseline, streams);
    if (baseline !== undefined) checkOtherCodeRan(replayer, otherCode.keys(), streams);
    if (recorder !== undefined) flags.report?.write(recorder.finish(reportNotices(flags, replayer, differs)), streams);
    return differs || replayer.failures.length > (baseline?.failures.length ?? Infinity) ? 1 : 0;
  } finally {
    await journal.close();
  }
}

export const replayVerb: Verb = (program, context) => {
  addJournalSource(program.command('replay'))
    .description("run a journal's strategies again on its inputs; exits 1 if an order differs")
    .option('--with <INSTANCE=FILE>', 'run other code in place of a strategy, and show what that changes', addOtherCode)
    .addOption(reportOption())
    .action(async (source: string, flags: ReplayFlags) => context.exitWith(await replay(source, flags, context)));
};
