import type { Lookup } from '../script/field.ts';

/** How this process runs the agent. It may differ after a restart, so a pure module must not act on it. */
export interface Settings {
  readonly name: string;
  /** The sink prints JSON. */
  readonly json: boolean;
  /** How many times real time historical feeds play at; undefined is as fast as possible. */
  readonly speed: number | undefined;
  readonly stay: boolean;
  readonly keepGoing: boolean;
  /** Its order ids are seen outside this run, so they must differ from those of every other. */
  readonly uniqueIds: boolean;
  /** Where relative paths are looked for, in order. */
  readonly folders: readonly string[];
  readonly lookup: Lookup;
}

export const SETTINGS = Symbol('Settings');

/** What `import … from 'tickwire'` gives to users' code. */
export const PUBLIC_API = Symbol('PublicApi');
