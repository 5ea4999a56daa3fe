import { UserError } from '../../../platform/model/errors.ts';
import { printable } from '../../../platform/text/format.ts';
import type { Node } from './syntax.ts';

/** How much of a long line is shown on each side of the fault. */
const SHOWN = 60;

/** The statements as they were written, for messages that point into them. */
export class RequestText {
  constructor(readonly text: string) {}

  error(node: Node, cause: string): UserError {
    return new UserError(this.pointAt(node, cause));
  }

  /** The place, the cause, and the line with a mark under the place. */
  pointAt({ at }: Node, cause: string): string {
    const lines = this.text.slice(0, at).split('\n');
    const before = lines.at(-1)!;
    const [after] = this.text.slice(at).split(/\r?\n/, 1);
    const line = this.text.includes('\n') ? `line ${lines.length}, ` : '';
    const shown = (text: string): string => printable(text.replaceAll('\t', ' '));
    const left = shown(before.length > SHOWN ? `…${before.slice(-SHOWN)}` : before);
    const right = shown(after.length > SHOWN ? `${after.slice(0, SHOWN)}…` : after);
    const place = `${line}column ${before.length + 1} of the statement`;
    return `${place}: ${printable(cause)}\n  ${left}${right}\n  ${' '.repeat(left.length)}^`;
  }
}
