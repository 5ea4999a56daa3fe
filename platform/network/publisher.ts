import { firstValueFrom, type Subscription } from 'rxjs';
import type { ModuleContext } from '../container/module.ts';
import { grouped } from '../text/format.ts';
import type { Nats } from './nats.ts';

/** Historical feeds are held back while this much is unconfirmed, and messages are skipped while this much is. */
const BYTES = { congested: 1 << 20, most: 32 << 20 };
const CLOSE_MS = 10_000;

/** Publishes on a plain subject, each message at most once. It keeps them while the server is known to be away. */
export class Publisher {
  skipped = 0;
  private held: Buffer[] = [];
  /** Of what is held, and of what was published and the server has not confirmed. */
  private bytes = 0;
  private publishedBytes = 0;
  private confirming: Promise<void> | undefined;
  private readonly watching: Subscription;

  constructor(
    private readonly nats: Nats,
    private readonly subject: string,
    private readonly context: Pick<ModuleContext, 'warn'>,
  ) {
    this.watching = nats.changes.subscribe((isConnected) => {
      for (const data of isConnected ? this.held.splice(0) : []) this.send(data);
    });
  }

  publish(text: string): void {
    const { nats } = this;
    const data = Buffer.from(text);
    if (data.length > nats.maxPayload) return this.skip(`it is over the server's ${grouped(nats.maxPayload)} bytes`);
    if (this.bytes > BYTES.most) return this.skip(`${nats.place} is away, or too slow`);
    this.bytes += data.length;
    if (nats.isConnected) this.send(data);
    else this.held.push(data);
  }

  congestion(): Promise<void> | undefined {
    return this.bytes > BYTES.congested ? this.progress() : undefined;
  }

  async close(): Promise<void> {
    const drained = async (): Promise<void> => {
      while (this.bytes > 0) await this.progress();
    };
    await this.nats.client.deadline(drained(), CLOSE_MS).catch(() => {});
    this.watching.unsubscribe();
    for (const _ of this.held.splice(0)) this.skip(`${this.nats.place} is away`);
  }

  private async progress(): Promise<void> {
    await (this.confirming ?? firstValueFrom(this.nats.changes));
  }

  private send(data: Buffer): void {
    this.nats.connection.publish(this.subject, data);
    this.publishedBytes += data.length;
    this.confirming ??= this.confirm();
  }

  private async confirm(): Promise<void> {
    // What one input gave goes in one write.
    await Promise.resolve();
    const { publishedBytes } = this;
    this.publishedBytes = 0;
    await this.nats.connection.flush().catch(() => this.context.warn('the last messages before the break may be lost'));
    this.bytes -= publishedBytes;
    this.confirming = this.publishedBytes > 0 ? this.confirm() : undefined;
  }

  private skip(cause: string): void {
    if (this.skipped++ === 0) this.context.warn(`a message was skipped: ${cause}; any more are only counted`);
  }
}
