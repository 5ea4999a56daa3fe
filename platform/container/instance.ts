import type { Timer } from '../kernel/clock.ts';
import type { Module } from './module.ts';
import type { Provider } from './provider.ts';
import { parseUrn, type Urn } from './urn.ts';

export type ModuleState = 'created' | 'running' | 'stopped' | 'failed';

/** The container's record of one module. */
export class Instance implements Urn {
  readonly type: string;
  readonly provider: string;
  module!: Module;
  state: ModuleState = 'created';
  /** Left out of lists. */
  hidden = false;
  /** How many messages it has been handed. */
  received = 0;
  /** Its pending timers, which end when it stops. */
  readonly timers = new Set<Timer>();

  constructor(
    readonly urn: string,
    readonly name: string,
    readonly maker: Provider,
    /** Where the paths in its options are looked for. */
    readonly folders: readonly string[],
  ) {
    ({ type: this.type, provider: this.provider } = parseUrn(maker.urn));
  }

  get isRunning(): boolean {
    return this.state === 'running';
  }
}
