import type { JetStreamManager, Msg, MsgHdrs, NatsConnection, Subscription } from 'nats';
import { Subject } from 'rxjs';
import { codeOf, describeError, UserError } from '../model/errors.ts';
import type { ClientLibrary } from './access.ts';

/** Room for the headers, which count toward the server's limit on a message. */
const HEADER_BYTES = 512;
const FLUSH_MS = 2000;

/** Why a request has no answer: nobody is subscribed, or whoever is did not answer in time. */
export type NoAnswer = 'nobody' | 'silence';

/** Undefined for anything that is not a JSON object. */
export function objectIn({ data }: Pick<Msg, 'data'>): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(Buffer.from(data.buffer, data.byteOffset, data.length).toString());
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** An open connection. It dials again for ever when it is cut off. */
export class Nats {
  isConnected = true;
  /** Fires with `isConnected` when that changes. */
  readonly changes = new Subject<boolean>();
  /** What the server will not let us do, and the connection's end for good. */
  readonly refusals = new Subject<UserError>();
  /** The most bytes that one message may carry. */
  maxPayload = 0;

  constructor(
    /** The `nats` package, which is loaded only by runs that use it. */
    readonly client: ClientLibrary,
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    /** `NATS at host:port`, for messages. */
    readonly place: string,
    readonly replicas: number,
  ) {
    this.setConnected(true);
    void this.watch();
  }

  headers(values: Readonly<Record<string, string>>): MsgHdrs {
    const headers = this.client.headers();
    for (const [name, value] of Object.entries(values)) headers.set(name, value);
    return headers;
  }

  /** A request and its answer, both JSON objects. */
  async ask<Answer extends object>(subject: string, request: object, timeout: number): Promise<Answer | NoAnswer> {
    try {
      const reply = await this.connection.request(subject, JSON.stringify(request), { timeout });
      return (objectIn(reply) as Answer | undefined) ?? 'silence';
    } catch (error) {
      if (codeOf(error) === 'PERMISSIONS_VIOLATION') throw this.error(describeError(error));
      return codeOf(error) === '503' ? 'nobody' : 'silence';
    }
  }

  /** Every answer that comes within `maxWait` ms. */
  async askAll<Answer extends object>(subject: string, request: object, maxWait: number): Promise<Answer[]> {
    const answers: Answer[] = [];
    const replies = await this.connection.requestMany(subject, JSON.stringify(request), { maxWait });
    try {
      for await (const reply of replies) answers.push(objectIn(reply) as Answer);
    } catch (error) {
      if (codeOf(error) !== '503') throw this.error(describeError(error));
    }
    return answers.filter(Boolean);
  }

  /** Fails a request as soon as the connection breaks or is back, since its answer then never comes. */
  untilChange<Result>(request: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const watching = this.changes.subscribe(() => reject(this.client.NatsError.errorForCode('DISCONNECT')));
      request.finally(() => watching.unsubscribe()).then(resolve, reject);
    });
  }

  /** `handle` must not throw. */
  listen(subject: string, handle: (message: Msg) => void): Subscription {
    return this.connection.subscribe(subject, { callback: (error, message) => void (error ?? handle(message)) });
  }

  error(cause: string): UserError {
    return new UserError(cause, this.place);
  }

  /** Waits until the server has had all that was sent, if that takes no more than a moment. */
  async flush(): Promise<void> {
    if (this.isConnected) await this.client.deadline(this.connection.flush(), FLUSH_MS).catch(() => {});
  }

  async close(): Promise<void> {
    await this.flush();
    await this.connection.close();
  }

  private setConnected(isConnected: boolean): void {
    const { info } = this.connection;
    if (info !== undefined) this.maxPayload = info.max_payload - HEADER_BYTES;
    this.isConnected = isConnected;
    this.changes.next(isConnected);
  }

  private async watch(): Promise<void> {
    const { Events } = this.client;
    for await (const { type, permissionContext: denied } of this.connection.status()) {
      if (type === Events.Disconnect || type === Events.Reconnect) this.setConnected(type === Events.Reconnect);
      if (denied === undefined) continue;
      const action = denied.operation === 'publish' ? 'publish' : 'subscribe';
      this.refusals.next(this.error(`this user is not permitted to ${action} to ${denied.subject}`));
    }
    this.isConnected = false;
    const error = await this.connection.closed();
    if (error) this.refusals.next(this.error(`the server has closed the connection: ${error.message}`));
  }
}
