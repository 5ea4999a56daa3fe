import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import type { JournalRecord } from '../../../platform/journal/records.ts';
import { tempFolder } from '../../support/folder.ts';

const FIRST = '00000001.journal';
const record = (time: number): JournalRecord => ({
  time,
  input: { kind: 'edge', module: 'm', payload: { text: 'é' }, bytes: Buffer.alloc(time + 1, time) },
  sink: [],
  orders: [],
});

/** Opens the journal as its writer, reads it, and appends a batch for each time given. */
async function use(folder: string, times: number[] = [], segmentBytes?: number) {
  const notices: string[] = [];
  const records: JournalRecord[] = [];
  const journal = await FileJournal.openToWrite(folder, (notice) => notices.push(notice), segmentBytes);
  try {
    for await (const batch of journal.read()) records.push(...batch);
    for (const time of times) await journal.append([record(time)]);
  } finally {
    await journal.close();
  }
  return { records, notices, times: records.map(({ time }) => time) };
}

test('records come back whole, across segments and restarts', async () => {
  const { path } = tempFolder();
  await use(path, [0, 1, 2], 200);
  await use(path, [3, 4], 200);
  expect(readdirSync(path).length).toBeGreaterThan(2);
  expect((await use(path)).records).toEqual([0, 1, 2, 3, 4].map(record));
});

test('a tail torn at any byte is cut off, and the journal goes on', async () => {
  const folder = tempFolder();
  await use(folder.path, [1]);
  const firstEnd = readFileSync(folder.at(FIRST)).length;
  await use(folder.path, [2]);
  const whole = readFileSync(folder.at(FIRST));
  for (let length = 1; length < whole.length; length += 3) {
    writeFileSync(folder.at(FIRST), whole.subarray(0, length));
    const { notices } = await use(folder.path, [3]);
    expect(notices).toHaveLength(length === 16 || length === firstEnd ? 0 : 1);
    expect(await use(folder.path)).toMatchObject({ times: length < firstEnd ? [3] : [1, 3], notices: [] });
  }
});

test.each([0, 0xab])('a tail of bytes %i, as a power cut leaves, is cut off', async (byte) => {
  const folder = tempFolder();
  await use(folder.path, [1]);
  writeFileSync(folder.at(FIRST), Buffer.alloc(5000, byte), { flag: 'a' });
  expect(await use(folder.path)).toMatchObject({
    times: [1],
    notices: [expect.stringContaining('torn tail of 5,000 bytes')],
  });
});

test('a wrong byte anywhere before the last batch is refused, and nothing is touched', async () => {
  const folder = tempFolder();
  await use(folder.path, [1, 2]);
  const beforeLast = readFileSync(folder.at(FIRST)).length;
  await use(folder.path, [3]);
  const whole = readFileSync(folder.at(FIRST));
  for (let at = 0; at < beforeLast; at++) {
    const damaged = Buffer.from(whole);
    damaged[at] ^= 0x40;
    writeFileSync(folder.at(FIRST), damaged);
    await expect(use(folder.path)).rejects.toMatchObject({
      place: folder.at(FIRST),
      message: expect.stringMatching(/damaged at byte \d+|has format/),
    });
    expect(readFileSync(folder.at(FIRST)).equals(damaged)).toBe(true);
  }
});

test('a last batch with a blank sector is torn, and one with a wrong byte is damaged', async () => {
  const folder = tempFolder();
  await use(folder.path, [1]);
  const journal = await FileJournal.openToWrite(folder.path, () => {});
  for await (const _ of journal.read());
  await journal.append(Array.from({ length: 50 }, () => record(2)));
  await journal.close();
  const whole = readFileSync(folder.at(FIRST));
  writeFileSync(folder.at(FIRST), Buffer.from(whole).fill(1, 600, 601));
  await expect(use(folder.path)).rejects.toThrow('a batch has a wrong checksum');
  writeFileSync(folder.at(FIRST), Buffer.from(whole).fill(0, 512, 1024));
  expect(await use(folder.path)).toMatchObject({ times: [1], notices: [expect.stringContaining('torn tail')] });
});

test('a writer stops when another, which the lock cannot see, has appended', async () => {
  const folder = tempFolder();
  const journal = await FileJournal.openToWrite(folder.path, () => {});
  await journal.append([record(1)]);
  writeFileSync(folder.at(FIRST), 'from another container', { flag: 'a' });
  await expect(journal.append([record(2)])).rejects.toThrow('another agent has written to it');
  await journal.close();
});

test('a newer format, a short segment and a missing one are refused', async () => {
  const folder = tempFolder();
  await use(folder.path, [1, 2, 3], 20);
  const whole = readFileSync(folder.at(FIRST));
  writeFileSync(folder.at(FIRST), Buffer.from(whole).fill(2, 8, 9));
  await expect(use(folder.path)).rejects.toThrow('has format 2, and this Tickwire reads up to 1');
  writeFileSync(folder.at(FIRST), whole.subarray(0, 40));
  await expect(use(folder.path)).rejects.toThrow('not the last ends in the middle');
  writeFileSync(folder.at(FIRST), whole.subarray(0, 16));
  await expect(use(folder.path)).rejects.toThrow('batch 1 is missing');
  rmSync(folder.at(FIRST));
  await expect(use(folder.path)).rejects.toThrow('this segment is missing');
});

test('there is one writer at a time, and a reader changes nothing', async () => {
  const folder = tempFolder();
  await use(folder.path, [1]);
  writeFileSync(folder.at(FIRST), 'torn', { flag: 'a' });
  const before = readFileSync(folder.at(FIRST));
  const writer = await FileJournal.openToWrite(folder.path, () => {});
  await expect(use(folder.path)).rejects.toThrow('another agent is writing this journal');
  for await (const batch of (await FileJournal.openToRead(folder.path, () => {})).read())
    expect(batch).toEqual([record(1)]);
  await writer.close();
  expect(readFileSync(folder.at(FIRST))).toEqual(before);
});
