import type { Instance } from '../container/instance.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { Outbox } from '../kernel/outbox.ts';
import type { Message } from '../model/messages.ts';
import type { Account } from '../trading/account.ts';
import type { Broker } from '../trading/broker.ts';
import { nameOf } from './table.ts';

/** The module's broker, unless it is a gate, which only shows the accounts of the broker behind it. */
export function keeperOfAccounts({ module: { broker } }: Instance): Broker | undefined {
  return broker?.behind === undefined ? broker : undefined;
}

export function accountName(account: Account, broker: string): string {
  const owner = nameOf(account.name);
  return owner === broker ? broker : `${owner} at ${broker}`;
}

/** Calls `watch` when a module first starts. */
export function onFirstStart(service: Services, watch: (instance: Instance) => void): void {
  const seen = new WeakSet<Instance>();
  service(Modules).started.subscribe((instance) => {
    if (seen.has(instance)) return;
    seen.add(instance);
    watch(instance);
  });
}

/** Hands on, once each, what the agent's strategies emit and hear, and what its brokers tell other agents' strategies. */
export function onActivity(service: Services, observe: (message: Message) => void): void {
  const modules = service(Modules);
  service(Outbox).activity.subscribe(observe);
  onFirstStart(service, (instance) =>
    keeperOfAccounts(instance)?.messages.subscribe((message) => {
      if (message.type === 'executionReport' && modules.get(message.source)?.type !== 'strategy') observe(message);
    }),
  );
}
