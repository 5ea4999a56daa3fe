import type { Observable } from 'rxjs';
import { type Bundle, hasChanged } from '../../platform/container/bundle.ts';
import type { FlowRequest, Module, ModuleContext, StopReason } from '../../platform/container/module.ts';
import { shownPath } from '../../platform/files/locate.ts';
import type { Message } from '../../platform/model/messages.ts';
import { counted } from '../../platform/text/format.ts';
import type { StrategyCode } from './code.ts';
import { Session } from './session.ts';

export interface StrategyWiring {
  readonly className: string;
  /** As the command wrote it. */
  readonly file?: string;
  readonly parameters: Readonly<Record<string, string>>;
  readonly orders: string | undefined;
  readonly output: string | undefined;
  readonly suggestions: string | undefined;
}

/** A strategy as the container sees it. */
export class StrategyModule implements Module {
  readonly session: Session;
  private orders: string | undefined;
  private reloads = 0;
  private isCancelling = false;
  private readonly firstFile: string | undefined;

  constructor(
    readonly context: ModuleContext,
    readonly wiring: StrategyWiring,
    code: StrategyCode,
  ) {
    this.session = new Session(context, code, wiring.parameters);
    this.orders = wiring.orders;
    this.firstFile = code.bundle?.file;
  }

  get bundle(): Bundle | undefined {
    return this.session.code.bundle;
  }

  /** Where its code lies now: after a resume, the commands file and all beside it may have moved. */
  locateFile(): string {
    const { file } = this.bundle!;
    return this.context.locate(file === this.firstFile ? (this.wiring.file ?? file) : file);
  }

  /** A resumed strategy runs the journal's code, which should not come as a surprise. */
  connect(): void {
    const { bundle, context } = this;
    if (bundle === undefined) return;
    let file = bundle.file;
    try {
      file = this.locateFile();
    } catch {
      // A file that is gone has changed too.
    }
    if (!hasChanged(bundle, file)) return;
    context.warn(
      `${shownPath(file)} has changed since it was loaded; the code of that time goes on until reloadModule;${context.urn}`,
    );
  }

  start(): void {
    const { session, wiring } = this;
    this.isCancelling = false;
    session.output.connect(wiring.output, wiring.suggestions);
    session.orders.routeTo(this.orders);
    session.start();
  }

  stop(reason: StopReason): void {
    const { session } = this;
    if (reason === 'failure') session.orders.cancelAll('atBrokers');
    const left = session.orders.countAtBrokers;
    if (reason === 'command' && left > 0 && !this.isCancelling) {
      this.context.warn(
        `stopped with ${counted(left, 'order')} still working; stopModule;${this.context.urn};cancelOrders cancels them`,
      );
    }
    session.stop(reason !== 'failure');
  }

  receive(message: Message, from: string): void {
    this.session.receive(message, from);
  }

  emit(request: FlowRequest): Observable<Message> {
    return this.session.output.stream(request);
  }

  cancelOrders(): void {
    this.isCancelling = true;
    this.session.orders.cancelAll();
  }

  /** Orders that are working stay with their broker. */
  routeOrders(destination: string): void {
    this.session.orders.routeTo(destination);
    this.orders = destination;
  }

  /** A strategy that is not running takes the code for its next start. */
  reload(code: StrategyCode): void {
    if (this.session.instance.isRunning) this.session.reload(code);
    else this.session.code = code;
    this.reloads++;
  }

  dispose(): void {
    const { orders } = this.session;
    if (orders.countAtBrokers > 0)
      this.context.warn(`deleted with ${counted(orders.countAtBrokers, 'order')} still working at its broker`);
    orders.close();
  }

  links(): string[] {
    return [this.session.orders.destination ?? [], this.session.output.links].flat();
  }

  status(): string {
    const { sent, destination, countAtBrokers } = this.session.orders;
    return [
      `${counted(sent, 'order')}${destination ? '' : ' (dry run)'}`,
      countAtBrokers > 0 && `${countAtBrokers} still working`,
      this.reloads > 0 && counted(this.reloads, 'reload'),
    ]
      .filter(Boolean)
      .join(', ');
  }

  summary(): string[] {
    return [`${this.status()}${this.session.instance.state === 'failed' ? '; failed' : ''}`];
  }
}
