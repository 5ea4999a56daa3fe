// Parses a large LOBSTER file on another core.
import { workerData } from 'node:worker_threads';
import { serveTapes } from '../../../platform/market/serve-tapes.ts';
import { type LobsterFiles, LobsterReader } from './reader.ts';

void serveTapes(() => LobsterReader.open(workerData as LobsterFiles));
