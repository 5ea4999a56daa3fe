import { describeError, UsageError, UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';
import { hint } from '../text/nearest.ts';
import type { Command } from './command.ts';
import { Field, type Lookup } from './field.ts';

export const MAX_COMMAND_LENGTH = 1 << 18;
export const MAX_COMMANDS = 100_000;

export interface Statement {
  readonly command: Command;
  readonly fields: readonly Field[];
  /** The line as it was written. */
  readonly whole: Field;
}

export interface ScriptStatement extends Statement {
  /** `file:line`. */
  readonly place: string;
}

export function parseStatement(text: string, commands: readonly Command[], lookup: Lookup): Statement {
  if (text.length > MAX_COMMAND_LENGTH) throw new UserError(`a command has at most ${MAX_COMMAND_LENGTH} characters`);
  const whole = new Field(text, lookup);
  const [head, rest] = whole.split(';', 2);
  const name = head.value;
  const command = commands.find((known) => known.name.toLowerCase() === name.toLowerCase());
  if (command === undefined) {
    // Only the first word is shown: what follows could be a secret.
    const [word] = name.split(/[\s,:]/);
    const known = commands.map((candidate) => candidate.name);
    throw new UserError(
      known.includes(word) ? `a ";" has to follow ${word}` : `there is no command ${quote(word)}${hint(word, known)}`,
    );
  }
  const [least, most] = command.arity;
  const fields = rest?.split(';', command.takesRest ? most : Infinity) ?? [];
  while (fields.at(-1)?.raw === '') fields.pop();
  if (fields.length < least || fields.length > most || fields.some(({ raw }) => raw === '')) {
    throw new UserError(`${command.name} is written ${[command.name, command.usage].filter(Boolean).join(';')}`);
  }
  return { command, fields, whole };
}

/** Parses a whole commands file, so that a typo in its last line stops it before its first. */
export function parseScript(
  text: string,
  file: string,
  commands: readonly Command[],
  lookup: Lookup,
): ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  text.split(/\r\n|\r|\n/).forEach((line, index) => {
    if (/^\s*(#|$)/.test(line)) return;
    const place = `${file}:${index + 1}`;
    if (statements.length === MAX_COMMANDS) throw new UsageError(`a file has at most ${MAX_COMMANDS} commands`, place);
    try {
      const statement = parseStatement(line, commands, lookup);
      // Reading the value finds the variables that are not set.
      void statement.whole.value;
      statements.push({ ...statement, place });
    } catch (error) {
      throw new UsageError(describeError(error), place);
    }
  });
  return statements;
}
