import type { Command as Program } from 'commander';
import { FileJournal } from '../journal/file-journal.ts';
import type { Journal } from '../journal/journal.ts';
import type { Terminal } from '../kernel/terminal.ts';
import { UsageError } from '../model/errors.ts';
import { connectNats, requireJetStream } from '../network/connect.ts';
import { readJournal } from '../network/journal/reader.ts';
import { IN_NATS } from './features/journal.ts';
import { addNatsFlags, natsAccess, type NatsFlags } from './nats-flags.ts';
import { DEFAULT_AGENT_NAME, readAgentName } from './run.ts';

export interface JournalSourceFlags extends NatsFlags {
  readonly name?: string;
}

/** The argument and flags by which `journal` and `replay` are told where a journal is. */
export function addJournalSource(command: Program): Program {
  return addNatsFlags(command)
    .argument('<dir|nats>', "the journal's folder, or nats for one in JetStream")
    .option('--name <AGENT>', `whose journal in JetStream (default: ${DEFAULT_AGENT_NAME})`, readAgentName);
}

export async function openJournalToRead(
  source: string,
  flags: JournalSourceFlags,
  terminal: Terminal,
): Promise<Journal> {
  if (source !== IN_NATS) return FileJournal.openToRead(source, (notice) => terminal.tell(`notice: ${notice}`));
  const access = natsAccess(flags);
  if (access === undefined) throw new UsageError('a journal in NATS needs --nats URL; for a folder, write ./nats');
  const nats = await connectNats(access, 'tickwire');
  await requireJetStream(nats);
  return {
    read: () => readJournal(nats, flags.name ?? DEFAULT_AGENT_NAME),
    append: () => Promise.reject(new Error('the journal was opened to be read')),
    close: () => nats.close(),
  };
}
