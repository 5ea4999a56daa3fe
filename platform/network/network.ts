import { injectable } from 'inversify';
import { Subject } from 'rxjs';
import { UserError } from '../model/errors.ts';
import type { Exchange } from './link/exchange.ts';
import type { Nats } from './nats.ts';

/** The agent's place on NATS, for edges. Without `--nats`, and in a replay, it has none. */
@injectable()
export class Network {
  nats: Nats | undefined;
  /** Fires when the agent has recovered or taken over, and may be seen by others. */
  readonly online = new Subject<void>();
  private exchange: Exchange | undefined;

  goOnline(exchange: Exchange): void {
    this.exchange = exchange;
    this.online.next();
  }

  /** `user` is what needs it, for the message. */
  require(user: string): Nats {
    if (this.nats === undefined) throw new UserError(`${user} needs NATS; add --nats URL`);
    return this.nats;
  }

  requireExchange(user: string): Exchange {
    this.require(user);
    return this.exchange!;
  }
}
