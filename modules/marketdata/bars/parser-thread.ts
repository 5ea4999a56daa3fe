// Parses a large file of bars on another core.
import { workerData } from 'node:worker_threads';
import { serveTapes } from '../../../platform/market/serve-tapes.ts';
import { openSource } from './open-source.ts';
import { readerOf, type Reading } from './reader.ts';

void serveTapes(async () => {
  const reading = workerData as Reading;
  const source = await openSource(reading.path, reading.options, false);
  return readerOf(source, reading, () => source.close());
});
