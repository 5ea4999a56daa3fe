import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ByteSource } from '../../../platform/files/byte-source.ts';
import { LineSource } from '../../../platform/files/line-source.ts';
import { locate } from '../../../platform/files/locate.ts';
import { seededRandom } from '../../../platform/kernel/random.ts';
import { tempFolder } from '../../support/folder.ts';

const random = seededRandom(1);
const DATA = Buffer.alloc(900_000).map(() => random() * 16);
const PACKED = gzipSync(DATA, { level: 1 });

async function read(content: Uint8Array) {
  const source = await ByteSource.open(tempFolder().write('f', content));
  const chunks: Buffer[] = [];
  let failure: string | undefined;
  try {
    for (let chunk; (chunk = await source.next()) !== undefined;) chunks.push(Buffer.from(chunk));
  } catch (error) {
    failure = (error as Error).message;
  }
  await source.close();
  const bytes = Buffer.concat(chunks);
  return {
    length: bytes.length,
    isRight: bytes.equals(DATA.subarray(0, bytes.length)),
    failure,
    progress: source.progress,
  };
}

test.each([
  ['plain', DATA],
  ['gzipped', PACKED],
  ['gzipped in parts', Buffer.concat([gzipSync(DATA.subarray(0, 10)), gzipSync(DATA.subarray(10), { level: 1 })])],
  ['gzipped and padded', Buffer.concat([PACKED, Buffer.alloc(100_000)])],
])('a %s file gives its bytes', async (_, content) => {
  expect(await read(content)).toEqual({ length: DATA.length, isRight: true, failure: undefined, progress: 1 });
});

test('truncated gzip gives all that it holds, and then fails', async () => {
  const result = await read(PACKED.subarray(0, -100));
  expect(result).toMatchObject({ isRight: true, failure: 'the gzip data is truncated' });
  expect(result.length).toBeGreaterThan(DATA.length - 300);
});

test.each([20, 100_000, PACKED.length - 6])('gzip that is damaged at byte %i fails', async (at) => {
  expect((await read(Buffer.from(PACKED).fill(0xff, at, at + 4))).failure).toMatch(
    /the gzip data is (damaged|truncated)/,
  );
});

test('it can be closed in the middle', async () => {
  const source = await ByteSource.open(tempFolder().write('f', PACKED));
  await source.next();
  await source.close();
  expect(await source.next()).toBeUndefined();
});

test('an archive and a folder are refused in plain words', async () => {
  await expect(read(Buffer.from('PK\x03\x04'))).rejects.toThrow('this is a zip archive');
  await expect(ByteSource.open(tempFolder().path)).rejects.toThrow('this is a folder');
});

test('a file is looked for in each folder, and a typo gets the nearest name', () => {
  const [first, second] = [tempFolder({ 'a.csv': '' }), tempFolder({ 'a.csv': '', 'data/prices.csv': '' })];
  const folders = [first.path, second.path];
  expect(locate('a.csv', folders)).toBe(first.at('a.csv'));
  expect(locate('"data/prices.csv"', folders)).toBe(second.at('data/prices.csv'));
  expect(locate('data/new.csv', folders, true)).toBe(second.at('data/new.csv'));
  expect(() => locate('data/prizes.csv', folders)).toThrow('did you mean data/prices.csv?');
});

test('a block of lines lasts until the next but one is read, however long its lines', async () => {
  const text = [10, 300_000, 700_000, 5, 262_144, 100_000, 200_000]
    .map((length, at) => `${`${at}`.repeat(length)}\n`)
    .join('');
  const source = await LineSource.open(tempFolder().write('f', text));
  let read = '';
  for (let block = await source.next(), next; block !== undefined; block = next) {
    next = await source.next();
    read += block.toString();
  }
  await source.close();
  expect(read === text).toBe(true);
});
