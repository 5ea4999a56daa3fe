import type { Subscription } from 'nats';
import { first } from 'rxjs';
import { Dispatcher } from '../../platform/agent/dispatcher.ts';
import type { ModuleContext } from '../../platform/container/module.ts';
import { Committer } from '../../platform/journal/committer.ts';
import { Sequencer } from '../../platform/kernel/sequencer.ts';
import { Player } from '../../platform/market/player.ts';
import type { Message } from '../../platform/model/messages.ts';
import { Network } from '../../platform/network/network.ts';
import { RESERVED_SUBJECTS } from '../../platform/network/subjects.ts';
import { counted, printable } from '../../platform/text/format.ts';

const MAX_WARNINGS = 5;
/** How many messages are kept that come before the file's last command has run. */
const MAX_EARLY = 10_000;

/** Listens on a subject. What it cannot use is counted and skipped. */
export class Listener {
  skipped = 0;
  private subscription: Subscription | undefined;
  private batch: Message[] = [];

  constructor(
    private readonly context: ModuleContext,
    readonly subject: string,
  ) {}

  /** Resolves once the server knows of the subscription. */
  async open(onBatch: (messages: Message[]) => void): Promise<void> {
    const { context } = this;
    const nats = context.service(Network).require(context.urn);
    const [committer, player] = [context.service(Committer), context.service(Player)];
    const { readOutsideMessage } = await import('./outside-json.ts');
    const dispatcher = context.service(Dispatcher);
    const handOver = (): void => {
      if (player.isReady && this.batch.length > 0 && this.subscription) onBatch(this.batch.splice(0));
    };
    const ready = context.service(Sequencer).stepped.pipe(first(() => player.isReady));
    ready.subscribe(() => queueMicrotask(handOver));
    this.subscription = nats.listen(this.subject, ({ subject, data }) => {
      if (RESERVED_SUBJECTS.test(subject)) return;
      if (committer.congestion() || (!player.isReady && this.batch.length >= MAX_EARLY))
        return this.skip('it came faster than the agent could take it');
      const defaults = { now: dispatcher.timeForInput(), source: context.urn, newId: () => nats.client.nuid.next() };
      const message = readOutsideMessage(data, defaults);
      if (typeof message === 'string') this.skip(message);
      else if (this.batch.push(message) === 1) queueMicrotask(handOver);
    });
    await nats.connection.flush().catch(() => {});
  }

  close(): void {
    this.subscription?.unsubscribe();
    this.subscription = undefined;
  }

  skip(cause: string): void {
    if (++this.skipped > MAX_WARNINGS) return;
    const last = this.skipped === MAX_WARNINGS ? ' (any more are only counted)' : '';
    this.context.warn(`a message on ${this.subject} was skipped: ${printable(cause.slice(0, 200))}${last}`);
  }

  describe(count: number): string {
    return `${counted(count, 'message')} from ${this.subject}${this.skipped > 0 ? `; ${this.skipped} skipped` : ''}`;
  }
}
