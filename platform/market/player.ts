import { inject, injectable } from 'inversify';
import type { PlayInput } from '../journal/records.ts';
import { Clock } from '../kernel/clock.ts';
import { Mailboxes } from '../kernel/mailboxes.ts';
import { UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import type { Feed } from './feed.ts';

/**
 * Whose time the clock shows.
 * `wall`: no historical feed has started. `data`: they have, and the clock stands or moves with their messages.
 * `afterData`: those that were used have ended, and the clock runs on from their last time at the wall's pace.
 */
export type Timekeeping = 'wall' | 'data' | 'afterData';

/** Merges the historical feeds in time order, and moves the clock with them. It is pure: a replay drives it alike. */
@injectable()
export class Player {
  /** The file's last command has run. */
  isReady = false;
  timekeeping: Timekeeping = 'wall';
  /** Historical feeds that have been asked for and have not finished. One that has not told its kind yet counts. */
  playing: readonly Feed[] = [];
  private feeds: readonly Feed[] = [];
  private hasPlayed = false;
  private hasDataTime = false;

  constructor(
    @inject(Clock) private readonly clock: Clock,
    @inject(Mailboxes) private readonly mailboxes: Mailboxes,
  ) {}

  /** The time that a feed which joins now has to catch up to, if there is one. */
  get timePlayedTo(): Time | undefined {
    return this.hasPlayed && this.timekeeping === 'data' ? this.clock.now : undefined;
  }

  add(feed: Feed): void {
    this.checkOneClock(feed);
    this.feeds = [...this.feeds, feed];
    this.refresh();
  }

  remove(feed: Feed): void {
    this.feeds = this.feeds.filter((other) => other !== feed);
    this.refresh();
  }

  /** Until the first message plays, the clock stands at the earliest first time of the historical feeds. */
  opened(feed: Feed): void {
    this.checkOneClock(feed);
    const firstTime = feed.kind === 'historical' ? feed.opening?.firstTime : undefined;
    if (firstTime !== undefined && !this.hasPlayed && (!this.hasDataTime || firstTime < this.clock.now)) {
      this.hasDataTime = true;
      this.clock.rebase(firstTime);
    }
    this.refresh();
  }

  /** Takes note of a feed that was asked for, or has finished. */
  refresh(): void {
    const { feeds } = this;
    this.playing = feeds.filter((feed) => feed.kind !== 'live' && feed.isAsked && !feed.finished);
    if (this.playing.length > 0) this.timekeeping = 'data';
    else if (!this.hasDataTime || feeds.some(({ kind }) => kind === 'live')) this.timekeeping = 'wall';
    else
      this.timekeeping =
        feeds.every(({ isAsked }) => !isAsked) && !this.hasPlayed && feeds.length > 0 ? 'data' : 'afterData';
  }

  /** When there is next something to play: a message or a timer. Undefined while a feed waits for its edge. */
  get nextTime(): Time | undefined {
    const feed = this.earliest();
    return feed && Math.min(feed.queue.nextTime, this.clock.nextDue);
  }

  /** Plays up to `steps` messages and timers, none later than `until`. Returns the input that does the same again. */
  play(steps: number, until: Time): PlayInput {
    const { clock } = this;
    let messages = 0;
    let through: Time | undefined;
    for (let step = 0, feed; step < steps && (feed = this.earliest()) !== undefined; step++) {
      const time = feed.queue.nextTime;
      const due = clock.nextDue;
      if (due < time) {
        if (due > until) break;
        this.runTimers((through = due));
      } else {
        if (time > until) break;
        this.playMessage(feed, time);
        messages++;
        through = undefined;
      }
    }
    return { kind: 'play', messages, through };
  }

  replay({ messages, through }: PlayInput): void {
    const { clock } = this;
    for (let left = messages, feed; left > 0 && (feed = this.earliest()) !== undefined;) {
      const time = feed.queue.nextTime;
      const due = clock.nextDue;
      if (due < time) this.runTimers(due);
      else {
        this.playMessage(feed, time);
        left--;
      }
    }
    if (through === undefined) return;
    while (clock.nextDue <= through) this.runTimers(clock.nextDue);
  }

  private runTimers(time: Time): void {
    if (time > this.clock.now) this.hasPlayed = true;
    this.clock.runAt(time);
  }

  private playMessage(feed: Feed, time: Time): void {
    this.hasPlayed = true;
    this.clock.moveTo(time);
    feed.playNext();
    this.mailboxes.drain();
  }

  /** The feed whose message is next. While any has an empty queue, nobody can tell. */
  private earliest(): Feed | undefined {
    const { playing } = this;
    let earliest: Feed | undefined;
    for (let index = 0; index < playing.length; index++) {
      const feed = playing[index];
      if (feed.queue.isEmpty) return undefined;
      if (earliest === undefined || feed.queue.nextTime < earliest.queue.nextTime) earliest = feed;
    }
    return earliest;
  }

  private checkOneClock({ kind, context }: Feed): void {
    const other = kind && this.feeds.find((feed) => feed.kind !== undefined && feed.kind !== kind && !feed.finished);
    if (other) {
      throw new UserError(
        `an agent has one clock, so the ${kind} feed ${context.name} cannot run beside the ${other.kind} feed ${other.context.name}`,
      );
    }
  }
}
