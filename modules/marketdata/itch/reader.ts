import { ByteSource } from '../../../platform/files/byte-source.ts';
import { shownPath } from '../../../platform/files/locate.ts';
import type { Warnings } from '../../../platform/files/tick-cells.ts';
import type { FeedReader } from '../../../platform/market/historical-feed.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import { Head, SystemEvent, Type } from './format.ts';
import { ItchMessages } from './messages.ts';
import { Stocks } from './stocks.ts';
import { survey } from './survey.ts';
import { writeMessage } from './updates.ts';

/** A file may hold millions of messages between two that are wanted; a read ends after this many blocks of it anyway. */
const MAX_BLOCKS_PER_READ = 64;
const MESSAGES_PER_READ = 2048;

export class ItchReader implements FeedReader {
  readonly origin: string;
  private stocks: Stocks | undefined;
  /** Nasdaq's start of messages has been read, and its end of messages has not. */
  private isInSession = false;

  private constructor(
    private readonly messages: ItchMessages,
    private readonly midnight: Time,
    private readonly warnings: Warnings,
    readonly firstTime: Time,
    readonly symbols: readonly string[] | undefined,
  ) {
    this.origin = shownPath(messages.source.path);
  }

  static async open(path: string, midnight: Time, warnings: Warnings): Promise<ItchReader> {
    const { firstTimeNs, symbols } = await survey(path);
    if (firstTimeNs === undefined) throw new UserError('there is no data in it', shownPath(path));
    const messages = new ItchMessages(await ByteSource.open(path));
    return new ItchReader(messages, midnight, warnings, midnight + firstTimeNs / 1e6, symbols);
  }

  get progress(): number {
    return this.messages.source.progress;
  }

  async read(writer: FeedWriter, wanted: ReadonlySet<string>): Promise<boolean> {
    this.stocks ??= new Stocks(wanted);
    for (let blocks = 0, kept = 0; blocks < MAX_BLOCKS_PER_READ && kept < MESSAGES_PER_READ; blocks++) {
      if (!(await this.messages.refill())) {
        if (this.isInSession) this.warnings.warn(`${this.origin} ends before the day's last message; is it truncated?`);
        return false;
      }
      kept += this.readBlock(writer, this.stocks);
    }
    return true;
  }

  close(): Promise<void> {
    return this.messages.source.close();
  }

  /** Gives how many messages were about wanted symbols. */
  private readBlock(writer: FeedWriter, stocks: Stocks): number {
    const { messages } = this;
    let kept = 0;
    while (messages.next()) {
      if (messages.type === Type.systemEvent) this.noteEvent(messages.byte(Head.body));
      const symbol = stocks.wantedIn(messages);
      if (symbol === undefined) continue;
      writeMessage(writer, messages, symbol, this.midnight + messages.timeNs / 1e6);
      kept++;
    }
    return kept;
  }

  private noteEvent(code: number): void {
    if (code === SystemEvent.startOfMessages) this.isInSession = true;
    else if (code === SystemEvent.endOfMessages) this.isInSession = false;
  }
}
