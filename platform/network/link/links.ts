import { injectable } from 'inversify';
import { wordsOf } from '../../market/tape.ts';
import type { MarketEvent } from '../../model/market.ts';
import { Window } from '../../model/window.ts';
import type { Link, LinkEnd } from './link.ts';
import { EVENT_WORDS, unpack } from './packed-events.ts';
import type { Item, ItemOf } from './schema.ts';

export const MAX_LINKS = 1000;
const ENDED_LINKS_KEPT = 10_000;

/** What comes next on a link. A tape or packed events have their words beside it, as bytes. `position` is where the inbox was read to. */
type Arrival = { readonly link: string; readonly position: number } & (
  | { readonly is: 'items'; readonly items: readonly Item[] }
  | { readonly is: 'events'; readonly symbols: readonly string[] }
  | {
      readonly is: 'tape';
      readonly count: number;
      readonly symbols: readonly string[];
      readonly events: readonly MarketEvent[];
    }
);

/** What the edge journals. */
export type LinkInput =
  | Arrival
  | { readonly is: 'acknowledged'; readonly link: string; readonly count: number }
  | { readonly is: 'lost'; readonly link: string; readonly reason: string }
  | { readonly is: 'news'; readonly link: string };

/** The pure side of all of an agent's links, those that it opened and those that were opened to it. */
@injectable()
export class Links {
  readonly byId = new Map<string, Link>();
  /** The sequence number of the last frame in the inbox that was journaled. */
  position = 0;
  /** So that a frame which comes again does not open its link again. */
  private readonly ended = new Window<string, true>(ENDED_LINKS_KEPT);

  hasEnded(id: string): boolean {
    return this.ended.get(id) === true;
  }

  add(link: Link): Link {
    this.byId.set(link.id, link);
    return link;
  }

  /** `accept` makes this side of a link that another agent opens. */
  apply(input: LinkInput, bytes: Uint8Array | undefined, accept: (id: string, open: ItemOf<'open'>) => void): void {
    if ('position' in input) this.position = input.position;
    const first = input.is === 'items' ? input.items[0] : undefined;
    if (first?.is === 'open' && !this.byId.has(input.link)) accept(input.link, first);
    const link = this.byId.get(input.link);
    if (link === undefined) return;
    const { user } = link;
    try {
      this.dispatch(link, input, bytes);
    } catch (error) {
      user?.onError(error);
    }
  }

  private dispatch(link: Link, input: LinkInput, bytes: Uint8Array | undefined): void {
    switch (input.is) {
      case 'items':
        link.received += input.items.length;
        for (const item of input.items) {
          if (item.is === 'close')
            return this.end(link, { reason: item.reason, how: item.isFault ? 'refused' : 'closed' });
          link.user?.onItem(item);
        }
        return;
      case 'events': {
        const packed = { words: wordsOf(bytes!), symbols: input.symbols };
        link.received += packed.words.length / EVENT_WORDS;
        for (let at = 0; at < packed.words.length; at += EVENT_WORDS) link.user?.onItem(unpack(packed, at));
        return;
      }
      case 'tape':
        link.received += input.count;
        return link.user?.onTape?.(
          { words: wordsOf(bytes!), symbols: input.symbols, events: input.events },
          input.count,
        );
      case 'acknowledged':
        link.acknowledge(input.count);
        if (link.user !== undefined) return link.user.onAcknowledged?.();
        return link.backlog === 0 ? this.end(link, { reason: '', how: 'closed' }) : undefined;
      case 'lost':
        return this.end(link, { reason: input.reason, how: 'lost' });
      case 'news':
        return link.user?.tellNews?.();
    }
  }

  private end(link: Link, end: LinkEnd): void {
    const { user } = link;
    this.byId.delete(link.id);
    this.ended.set(link.id, true);
    link.user = undefined;
    user?.onEnd(end);
  }
}
