import type { Command as Program } from 'commander';
import { FileJournal } from '../journal/file-journal.ts';
import type { Journal } from '../journal/journal.ts';
import type { Terminal } from '../kernel/terminal.ts';

export interface JournalSourceFlags {
  readonly name?: string;
}

/** The argument and flags by which `journal` and `replay` are told where a journal is. */
export function addJournalSource(command: Program): Program {
  return command.argument('<dir>', "the journal's folder");
}

export function openJournalToRead(source: string, _flags: JournalSourceFlags, terminal: Terminal): Promise<Journal> {
  return FileJournal.openToRead(source, (notice) => terminal.tell(`notice: ${notice}`));
}
