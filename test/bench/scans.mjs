// The least that Node can do with a file of rows, as whole processes.
import { strictEqual } from 'node:assert';
import { node, scratch } from './support.mjs';

/** A script that makes one pass over a file's bytes, and prints how many lines it met. */
const scanner = (eachByte) => `const { openSync, readSync } = require('node:fs');
const [file, block, cells] = [openSync(process.argv[2]), Buffer.alloc(1 << 20), new Float64Array(16)];
function scan() {
  let [lines, cell, digits, scale] = [0, 0, 0, 0];
  for (let size; (size = readSync(file, block)) > 0; ) {
    for (let at = 0; at < size; at++) {
      const byte = block[at];
      ${eachByte}
    }
  }
  return lines;
}
console.log(scan());
`;
const COUNT_LINES = scanner('if (byte === 10) lines++;');
const READ_NUMBERS = scanner(`if (byte >= 48 && byte <= 57) { digits = digits * 10 + (byte - 48); scale *= 10; }
      else if (byte === 46) scale = 1;
      else { cells[cell++ & 15] = digits / (scale || 1); digits = scale = 0; if (byte === 10) { lines++; cell = 0; } }`);

async function scan(script, file, lines) {
  const run = await node(scratch('scan.cjs', script), file);
  strictEqual(Number(run.stdout), lines);
  return run;
}

/** "The scan": turns the digits into numbers, and checks and keeps nothing. */
export const readNumbers = (file, lines) => scan(READ_NUMBERS, file, lines);
export const countLines = (file, lines) => scan(COUNT_LINES, file, lines);
