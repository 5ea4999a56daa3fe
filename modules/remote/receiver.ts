import type { Module, ModuleContext } from '../../platform/container/module.ts';
import { defineProvider } from '../../platform/container/provider.ts';
import { toJson } from '../../platform/model/json.ts';
import type { Message } from '../../platform/model/messages.ts';
import { Network } from '../../platform/network/network.ts';
import { Publisher } from '../../platform/network/publisher.ts';
import { counted } from '../../platform/text/format.ts';
import { subjectOption } from './subject.ts';

class Receiver implements Module {
  private publisher: Publisher | undefined;
  private count = 0;

  constructor(
    private readonly context: ModuleContext,
    private readonly subject: string,
  ) {}

  connect(): void {
    const { context } = this;
    this.publisher = new Publisher(context.service(Network).require(context.urn), this.subject, context);
  }

  receive(message: Message): void {
    this.count++;
    this.context.effect(() => this.publisher?.publish(toJson(message)));
  }

  congestion(): Promise<void> | undefined {
    return this.publisher?.congestion();
  }

  async disconnect(): Promise<void> {
    await this.publisher?.close();
  }

  status(): string {
    const skipped = this.publisher?.skipped ?? 0;
    return `${counted(this.count, 'message')} to ${this.subject}${skipped > 0 ? `; ${skipped} of them skipped` : ''}`;
  }

  summary(): string[] {
    return [this.status()];
  }
}

export const receiver = defineProvider({
  urn: 'metc:remote:receiver',
  description: 'publishes each message that it receives on a NATS subject, as one JSON object',
  options: { subject: subjectOption('publish') },
  create: ({ subject }, context) => new Receiver(context, subject),
});
