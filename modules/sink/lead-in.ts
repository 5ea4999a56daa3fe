import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { shownPath } from '../../platform/files/locate.ts';
import { UserError } from '../../platform/model/errors.ts';

const HEAD_BYTES = 1024;

function endsOf(path: string, size: number): [head: string, lastCharacter: string] {
  const descriptor = openSync(path, 'r');
  const read = (length: number, position: number): string => {
    const bytes = Buffer.alloc(length);
    return new TextDecoder().decode(bytes.subarray(0, readSync(descriptor, bytes, 0, length, position)));
  };
  try {
    return [read(HEAD_BYTES, 0), read(1, size - 1)];
  } finally {
    closeSync(descriptor);
  }
}

/**
 * What has to be written before the first message: a new CSV's header, or the end of a line that a crash tore.
 * It refuses a file that holds something else, such as prices, which messages would spoil.
 */
export function leadIn(path: string, csvHeader: string | undefined): string {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (size === 0) return csvHeader === undefined ? '' : `${csvHeader}\n`;
  const [head, lastCharacter] = endsOf(path, size);
  if (!(csvHeader === undefined ? /^\s*(\{"|$)/.test(head) : head.startsWith(csvHeader))) {
    const expected = csvHeader === undefined ? 'JSON Lines' : "the sink's columns";
    throw new UserError(
      `it holds something other than ${expected}, so nothing is added; name another file`,
      shownPath(path),
    );
  }
  return lastCharacter === '\n' ? '' : '\n';
}
