import { injectable } from 'inversify';
import type { Message } from '../model/messages.ts';

/** The longest chain of messages, each caused by the one before, that one input may set off. */
export const MAX_CHAIN_LENGTH = 100_000;
/** The most messages that may be sent in answer to other messages within one input. */
export const MAX_ANSWERS = 2_000_000;

/** Where a queued message goes. `deliver` must not throw. */
export interface Inbox {
  deliver(message: Message): void;
}

/**
 * The mailboxes of all actors, as one queue. A message is handled only after the handler that sent it has returned,
 * and all are handled in the order in which they were sent.
 */
@injectable()
export class Mailboxes {
  private inboxes: (Inbox | undefined)[] = [];
  private messages: (Message | undefined)[] = [];
  private length = 0;
  private draining = false;
  /** Above 1, modules have been answering each other for longer than the limits allow. */
  overload = 0;

  post(inbox: Inbox, message: Message): void {
    this.inboxes[this.length] = inbox;
    this.messages[this.length++] = message;
  }

  /** Delivers what is queued, and what that causes, until nothing is left. */
  drain(): void {
    if (this.length === 0 || this.draining) return;
    this.draining = true;
    try {
      this.deliverAll();
    } finally {
      if (this.length > MAX_CHAIN_LENGTH) [this.inboxes, this.messages] = [[], []];
      this.length = this.overload = 0;
      this.draining = false;
    }
  }

  /** Apart from `drain`, whose `finally` made V8 throw the compiled loop away again and again. */
  private deliverAll(): void {
    const { inboxes, messages } = this;
    const first = this.length;
    let generationEnd = first;
    let generations = 0;
    for (let next = 0; next < this.length; next++) {
      if (next === generationEnd) {
        generationEnd = this.length;
        this.overload = Math.max(++generations / MAX_CHAIN_LENGTH, (this.length - first) / MAX_ANSWERS);
      }
      const inbox = inboxes[next]!;
      const message = messages[next]!;
      inboxes[next] = messages[next] = undefined;
      inbox.deliver(message);
    }
  }
}
