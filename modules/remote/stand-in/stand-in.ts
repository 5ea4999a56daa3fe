import type { Role } from '../../../platform/container/directory.ts';
import { Halt } from '../../../platform/container/halt.ts';
import type { Module, ModuleContext } from '../../../platform/container/module.ts';
import { checkName } from '../../../platform/container/urn.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { Link, type LinkEnd, type LinkUser } from '../../../platform/network/link/link.ts';
import { Links } from '../../../platform/network/link/links.ts';
import type { Item, ItemOf } from '../../../platform/network/link/schema.ts';
import { APPEAR_MS, type Found, seek, type Sought } from '../../../platform/network/link/seek.ts';
import { Network } from '../../../platform/network/network.ts';
import { grouped, printable, quote } from '../../../platform/text/format.ts';

/** A module of another agent, as this one's modules see it. It finds that module, and finds it again if its link ends. */
export abstract class StandIn implements Module, LinkUser {
  protected link: Link | undefined;
  protected hasBeenLinked = false;
  protected readonly sought: Sought;
  /** What the other agent has refused. A command that is still waiting for the link fails with it. */
  protected refusal: UserError | undefined;
  private isRunning = false;
  /** Changes whenever a search that is under way is to end. */
  private search = 0;

  constructor(
    protected readonly context: ModuleContext,
    protected readonly address: string,
    role: Role,
  ) {
    const [reference, agent, ...more] = address.split('@').map((part) => part.trim());
    if (reference === '' || more.length > 0)
      throw new UserError(`${quote(address)} is no address; one looks like NAME@AGENT or URN@AGENT`);
    this.sought = { reference, agent: checkName(agent), role };
  }

  /** Whether there is still a use for the module. */
  protected abstract get isNeeded(): boolean;
  /** Whether the run cannot go on without it, so that it has only a few seconds to come back. */
  protected abstract get isUrgent(): boolean;
  protected abstract opening(): Pick<ItemOf<'open'>, 'after' | 'now'>;
  protected abstract onLinked(link: Link): void;
  protected abstract onUnlinked(end: LinkEnd, link: Link): void;
  abstract onItem(item: Item): void;

  start(): void {
    this.isRunning = true;
    this.refusal = undefined;
  }

  stop(): void {
    this.isRunning = false;
    this.link?.close('it is no longer used');
    this.link = undefined;
  }

  onInput(payload: unknown): void {
    if (!this.isRunning || this.link !== undefined) return;
    const { link: id, peer, urn, self } = payload as Found;
    const link = (this.link = this.context.service(Links).add(new Link(id, peer, this.context)));
    link.user = this;
    link.send({ is: 'open', peer: self, urn, role: this.sought.role, ...this.opening() });
    if (this.hasBeenLinked) this.context.warn('it is back');
    this.hasBeenLinked = true;
    this.onLinked(link);
  }

  onEnd(end: LinkEnd): void {
    const link = this.link!;
    this.link = undefined;
    this.onUnlinked(end, link);
    if (end.how === 'refused') this.onError(new UserError(printable(end.reason)));
    else if (this.isNeeded) this.context.effect(() => this.seekAgain());
  }

  onError(error: unknown): void {
    if (error instanceof UserError) this.refusal = error;
    if (this.isRunning) this.context.fail(error);
  }

  /** The first time, the command that named the module waits until the other agent has answered. */
  async connect(): Promise<void> {
    const exchange = this.context.service(Network).requireExchange(this.address);
    if (this.link !== undefined || !this.isNeeded) return;
    if (this.hasBeenLinked) return this.seekAgain();
    await this.find(() => true);
    const isOff = (): boolean => this.context.service(Halt).requested;
    const late = await exchange.waitFor(({ link, isSettled }) => link !== this.link || isSettled, APPEAR_MS, isOff);
    if (this.refusal !== undefined) throw new UserError(`${this.address}: ${this.refusal.message}`);
    if (late.length > 0 && !isOff()) throw new UserError(`${this.address}: ${this.sought.agent} does not answer`);
  }

  disconnect(): void {
    this.search++;
  }

  status(): string {
    const { link } = this;
    if (link === undefined) return this.isRunning && this.isNeeded ? `waiting for ${this.sought.agent}` : '';
    return `${grouped(link.unread + (link.user?.waiting ?? 0))} behind, ${grouped(link.backlog)} on the way`;
  }

  private seekAgain(): void {
    this.find(() => this.isUrgent).catch((error: unknown) => this.context.fail(error));
  }

  private async find(isUrgent: () => boolean): Promise<void> {
    const { context } = this;
    const search = ++this.search;
    const isOff = (): boolean => search !== this.search || context.service(Halt).requested;
    const found = await seek(context.service(Network).requireExchange(this.address), this.sought, isUrgent, isOff);
    if (found !== undefined) context.input(found);
  }
}
