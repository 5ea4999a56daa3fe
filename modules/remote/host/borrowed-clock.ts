import type { Instance } from '../../../platform/container/instance.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import { Modules } from '../../../platform/container/modules.ts';
import type { Provider } from '../../../platform/container/provider.ts';
import { Providers } from '../../../platform/container/providers.ts';
import type { Services } from '../../../platform/container/services.ts';
import { parseUrn } from '../../../platform/container/urn.ts';
import { Clock } from '../../../platform/kernel/clock.ts';
import { Mailboxes } from '../../../platform/kernel/mailboxes.ts';
import type { Time } from '../../../platform/model/market.ts';

/** A CEP module that is made for one agent's historical data, and goes by that agent's clock, so that its windows of time are right. */
export class BorrowedClock {
  readonly instance: Instance;
  private readonly clock: Clock;
  private readonly modules: Modules;

  constructor(urn: string, link: string, now: Time, service: Services) {
    this.modules = service(Modules);
    this.clock = new Clock(service(Mailboxes));
    this.clock.now = now;
    const maker = service(Providers).get(urn);
    const provider: Provider = {
      ...maker,
      create: (options, context, prepared) => maker.create(options, this.lend(context), prepared),
    };
    const { name } = parseUrn(urn);
    this.instance = this.modules.create({ provider, name, urn: `${urn}#${link}`, options: {}, folders: [] });
    this.instance.hidden = true;
    this.modules.start(this.instance);
  }

  /** The timers of an instant run after its messages, so they wait unless no more can come. */
  moveTo(time: Time, isFinal: boolean): void {
    const { clock } = this;
    if (time < clock.now) clock.rebase(time);
    while (clock.nextDue < time || (isFinal && clock.nextDue === time)) clock.runAt(clock.nextDue);
    clock.moveTo(time);
  }

  dispose(): void {
    const { modules, instance } = this;
    if (instance.isRunning) modules.stop(instance);
    modules.delete(instance);
  }

  private lend(context: ModuleContext): ModuleContext {
    const { clock } = this;
    const guarded = (task: () => void) => (): void => {
      try {
        task();
      } catch (error) {
        context.fail(error);
      }
    };
    const time: Pick<ModuleContext, 'now' | 'at' | 'after'> = {
      now: () => clock.now,
      at: (when, task) => clock.at(when, guarded(task)),
      after: (delayMs, task) => clock.after(delayMs, guarded(task)),
    };
    return Object.assign(Object.create(context) as ModuleContext, time);
  }
}
