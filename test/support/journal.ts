import { FileJournal } from '../../platform/journal/file-journal.ts';
import type { JournalRecord } from '../../platform/journal/records.ts';

/** All that a journal's folder holds. */
export async function recordsIn(folder: string) {
  const records: JournalRecord[] = [];
  const journal = await FileJournal.openToRead(folder, () => {});
  for await (const batch of journal.read()) records.push(...batch);
  return records;
}

/** The messages that the journaled run gave the sink. */
export async function sinkOf(folder: string) {
  return (await recordsIn(folder)).flatMap(({ sink }) => sink.map(([, message]) => message));
}
