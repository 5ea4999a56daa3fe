import type { RunFeature } from '../run-feature.ts';
import { FileJournal } from '../../journal/file-journal.ts';

/** The value of `--journal` that means JetStream, not a folder. */
export const IN_NATS = 'nats';

export const journalFeature: RunFeature<{ journal?: string }> = {
  addFlags(command) {
    command.option('--journal <DIR|nats>', 'record every input there; if it holds a run already, resume that');
  },
  async setUp({ journal: folder }, setup) {
    if (folder === undefined || folder === IN_NATS) return;
    const journal = await FileJournal.openToWrite(folder, (notice) => setup.streams.tell(`notice: ${notice}`));
    setup.journal = journal;
    setup.atEnd(() => journal.close());
  },
};
