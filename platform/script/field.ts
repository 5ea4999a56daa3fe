import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';

/** Gives a variable's value. */
export type Lookup = (name: string) => string | undefined;

const VARIABLE = String.raw`\$\{([A-Za-z_]\w*)(?::-([^{}]*))?\}`;
const ESCAPE = String.raw`\\([,;:=^])`;

/**
 * A piece of a command as it was written. Pieces are split first and their variables filled in last,
 * so a comma in a variable's value is never taken for a separator.
 */
export class Field {
  readonly raw: string;

  constructor(
    raw: string,
    private readonly lookup: Lookup,
  ) {
    this.raw = raw.trim();
  }

  /** The text with escapes undone and variables filled in. */
  get value(): string {
    const pattern = new RegExp(`${ESCAPE}|${VARIABLE}|\\$\\{`, 'g');
    return this.raw.replace(pattern, (_, escaped?: string, name?: string, fallback?: string, offset = 0) => {
      if (escaped !== undefined) return escaped;
      if (name === undefined) {
        throw new UserError(
          `${quote(this.raw.slice(offset, offset + 20))} is no variable; write \${NAME} or \${NAME:-default}`,
        );
      }
      const value = this.lookup(name);
      if (fallback !== undefined && !value) return fallback.replace(new RegExp(ESCAPE, 'g'), '$1');
      if (value === undefined) throw new UserError(`${name} is not set; pass --set ${name}=VALUE, or export it`);
      return value;
    });
  }

  /** The name, if the field is one `${NAME}` with no default and nothing else. */
  get soleVariable(): string | undefined {
    return /^\$\{([A-Za-z_]\w*)\}$/.exec(this.raw)?.[1];
  }

  /** The names of its variables, once for each use. */
  get variables(): string[] {
    return [...this.raw.matchAll(new RegExp(VARIABLE, 'g'))].map((match) => match[1]);
  }

  /** With a `limit`, the last piece keeps the rest. */
  split(separator: ',' | ';' | ':' | '=' | '^', limit = Infinity): Field[] {
    const pieces: Field[] = [];
    let start = 0;
    for (const { 0: text, index } of this.raw.matchAll(new RegExp(`${ESCAPE}|${VARIABLE}|\\${separator}`, 'g'))) {
      if (text !== separator || pieces.length + 1 >= limit) continue;
      pieces.push(new Field(this.raw.slice(start, index), this.lookup));
      start = index + 1;
    }
    return [...pieces, new Field(this.raw.slice(start), this.lookup)];
  }
}
