import { injectable } from 'inversify';
import { Subject } from 'rxjs';
import { UserError } from '../model/errors.ts';
import type { Nats } from './nats.ts';

/** The agent's place on NATS, for edges. Without `--nats`, and in a replay, it has none. */
@injectable()
export class Network {
  nats: Nats | undefined;
  allowsRemoteControl = false;
  /** Fires when the agent has recovered or taken over, and may be seen by others. */
  readonly online = new Subject<void>();

  require(what: string): Nats {
    if (this.nats === undefined) throw new UserError(`${what} needs NATS; add --nats URL`);
    return this.nats;
  }
}
