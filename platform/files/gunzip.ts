/** Deflate packs about 1,000 to 1 at most, so a slice unpacks to no more than 32 MiB. */
const SLICE_BYTES = 1 << 15;
const CHUNK_BYTES = 1 << 18;

/**
 * Unpacks gzip on another thread, one slice ahead of the caller. Unlike a piped stream, which drops what it has
 * buffered when it fails, it gives all that stands before a truncation, and the same chunks every time.
 */
export async function* gunzipped(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  const unpacked: Buffer[] = [];
  let failure: unknown;
  let wake = (): void => {};
  gunzip.on('data', (chunk: Buffer) => unpacked.push(chunk));
  gunzip.on('error', (error) => (failure = error));
  gunzip.on('close', () => wake());

  /** Starts the work, gives what the last step unpacked meanwhile, and waits. */
  async function* step(work: (done: () => void) => void): AsyncGenerator<Buffer> {
    const ready = unpacked.splice(0);
    const done = gunzip.destroyed ? undefined : new Promise<void>((resolve) => work((wake = resolve)));
    yield* ready;
    await done;
  }

  try {
    for await (const chunk of packed) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        yield* step((done) => gunzip.write(chunk.subarray(at, at + SLICE_BYTES), done));
      }
      if (gunzip.destroyed) break;
    }
    yield* step(() => gunzip.end());
    yield* unpacked;
    if (failure !== undefined) throw failure;
  } finally {
    gunzip.destroy();
  }
}
