// Tickwire's subjects and streams. docs/nats.md says what goes over each.

/** A name may hold dots, which would split a subject, and never a tilde. */
const token = (name: string): string => name.replaceAll('.', '~');

export const SERVICE_NAME = 'tickwire';
export const INBOX_STREAM_PREFIX = 'TICKWIRE_FLOWS_';
/** A run's id goes into subjects as it is, so one from outside has to match this. */
export const RUN_ID = /^[A-Z0-9]{1,32}$/;
/** Subjects that a receiver or an emitter must keep off. */
export const RESERVED_SUBJECTS = /^(\$|_INBOX\.|tickwire\.(agent|run|flow|journal)\.)/;

export const agentSubject = (agent: string, verb: 'who' | 'find' | 'command'): string =>
  `tickwire.agent.${token(agent)}.${verb}`;
export const runSubject = (run: string): string => `tickwire.run.${run}`;

export interface StreamName {
  readonly name: string;
  readonly subject: string;
}

export const inboxStream = (run: string): StreamName => ({
  name: INBOX_STREAM_PREFIX + run,
  subject: `tickwire.flow.${run}`,
});

export const journalStream = (agent: string): StreamName => ({
  name: `TICKWIRE_JOURNAL_${token(agent)}`,
  subject: `tickwire.journal.${token(agent)}`,
});
