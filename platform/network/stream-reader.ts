import { setTimeout as sleep } from 'node:timers/promises';
import type { ConsumerInfo, Msg, StreamInfo, Subscription } from 'nats';
import { isPassing } from './jetstream.ts';
import type { Nats } from './nats.ts';

const HEARTBEAT_MS = 250;
const MISSED_HEARTBEATS = 8;
/** The server deletes the consumer of a reader that was killed after this long. */
const INACTIVE_MS = 3000;
const RETRY_MS = 100;

/**
 * Reads a stream in order, each message once, through the loss of a server or a leader.
 * It does what the client's ordered consumer does, but is back within a moment of a reconnection, and says when it has caught up.
 */
export class StreamReader {
  /** Nothing more was waiting in the stream when it last heard from the server. */
  isCaughtUp = false;
  private consumer: ConsumerInfo | undefined;

  /** `findStream` is called before each new consumer. An error of its that is not a passing one ends the reading. */
  constructor(
    private readonly nats: Nats,
    /** The sequence number of the last message read. */
    public position: number,
    private readonly findStream: () => Promise<StreamInfo>,
  ) {}

  /** While the stream is idle or out of reach, it gives undefined every so often. It ends only when the caller does. */
  async *read(): AsyncGenerator<Msg | undefined> {
    for (;;) {
      try {
        if (this.nats.isConnected) yield* this.consume();
      } catch (error) {
        if (!isPassing(error)) throw error;
      }
      this.isCaughtUp = false;
      yield undefined;
      await sleep(RETRY_MS);
    }
  }

  async deleteConsumer(): Promise<void> {
    const { consumer } = this;
    this.consumer = undefined;
    if (consumer) await this.nats.manager.consumers.delete(consumer.stream_name, consumer.name).catch(() => {});
  }

  /** The life of one consumer. It ends when anything may have been missed. */
  private async *consume(): AsyncGenerator<Msg | undefined> {
    const { client, connection, manager } = this.nats;
    const { config, state } = await this.findStream();
    // The stream was made anew.
    if (state.last_seq < this.position) this.position = 0;
    const subscription = connection.subscribe(client.createInbox());
    let stopWatching: (() => void) | undefined;
    try {
      this.consumer = await manager.consumers.add(config.name, {
        deliver_subject: subscription.getSubject(),
        deliver_policy: client.DeliverPolicy.StartSequence,
        opt_start_seq: this.position + 1,
        ack_policy: client.AckPolicy.None,
        flow_control: true,
        idle_heartbeat: client.nanos(HEARTBEAT_MS),
        inactive_threshold: client.nanos(INACTIVE_MS),
        mem_storage: true,
        num_replicas: 1,
      });
      stopWatching = this.watch(subscription);
      this.isCaughtUp = this.position >= state.last_seq;
      yield undefined;
      yield* this.inOrder(subscription);
    } finally {
      stopWatching?.();
      subscription.unsubscribe();
      void this.deleteConsumer();
    }
  }

  private async *inOrder(subscription: Subscription): AsyncGenerator<Msg | undefined> {
    const { client, connection } = this.nats;
    let delivered = 0;
    for await (const message of subscription) {
      if (client.isHeartbeatMsg(message)) {
        if (Number(message.headers!.get('Nats-Last-Consumer')) !== delivered) return;
        const stalledOn = message.headers!.get('Nats-Consumer-Stalled');
        if (stalledOn) connection.publish(stalledOn);
        else this.isCaughtUp = true;
        yield undefined;
      } else if (client.isFlowControlMsg(message)) message.respond();
      else {
        // $JS.ACK.[domain.account.]stream.consumer.deliveries.streamSequence.consumerSequence.time.pending
        const tokens = message.reply?.split('.') ?? [];
        const at = tokens.length === 9 ? 5 : 7;
        if (Number(tokens[at + 1]) !== ++delivered) return;
        this.position = Number(tokens[at]);
        this.isCaughtUp = tokens[at + 3] === '0';
        yield message;
      }
    }
  }

  /** Ends the subscription when the connection breaks or the heartbeats stop. Gives the function that stops watching. */
  private watch(subscription: Subscription): () => void {
    let [received, missed] = [0, 0];
    const timer = setInterval(() => {
      missed = subscription.getReceived() === received ? missed + 1 : 0;
      received = subscription.getReceived();
      if (missed >= MISSED_HEARTBEATS) subscription.unsubscribe();
    }, HEARTBEAT_MS);
    const changes = this.nats.changes.subscribe(() => subscription.unsubscribe());
    return () => {
      clearInterval(timer);
      changes.unsubscribe();
    };
  }
}
