import { Flows } from '../container/flows.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { Clock } from '../kernel/clock.ts';
import { nameOf } from '../pages/table.ts';
import type { Account } from '../trading/account.ts';
import { accountsOf } from './accounts.ts';
import { moduleView } from './graph.ts';

export const METRICS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

type Labels = Readonly<Record<string, string | number>>;
type Sample = readonly [labels: Labels, value: number | boolean | undefined];

const escaped = (value: string | number): string =>
  String(value).replace(/[\\"\n]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`));

/** A name that ends in `_total` is a counter. Samples with no value are left out. */
function family(name: string, help: string, samples: readonly Sample[]): string {
  const lines = samples.flatMap(([labels, value]) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(text)}"`);
    return value === undefined ? [] : `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${Number(value)}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}\n${lines.join('')}`;
}

/** The agent in Prometheus's text format. */
export function metricsText(service: Services, counts: { workingOrders: number; suggestions: number }): string {
  const modules = service(Modules)
    .all.filter(({ hidden }) => !hidden)
    .map((instance) => ({ ...moduleView(instance), broker: instance.module.broker }));
  const accounts = accountsOf(service(Modules)).map(({ account, broker }) => ({
    account,
    labels: { broker, account: nameOf(account.name) },
  }));
  const byModule = (valueOf: (module: (typeof modules)[number]) => Sample[1]): Sample[] =>
    modules.map((module) => [{ urn: module.urn }, valueOf(module)]);
  const byAccount = (valueOf: (account: Account) => number): Sample[] =>
    accounts.map(({ account, labels }) => [labels, valueOf(account)]);
  const positions = accounts.flatMap(({ account, labels }) =>
    [...account.holdings.values()].map(({ symbol, quantity }): Sample => [{ ...labels, symbol }, quantity]),
  );
  const flows = service(Flows).all.map(({ id, stages, count }): Sample => {
    return [{ flow: id, from: stages[0].instance.urn, to: stages.at(-1)!.instance.urn }, count];
  });
  const only = (value: number): Sample[] => [[{}, value]];
  const { user, system } = process.cpuUsage();

  const families: [name: string, help: string, samples: Sample[]][] = [
    ['tickwire_clock_seconds', "The agent's clock, since 1970.", only(service(Clock).now / 1000)],
    ['tickwire_module_running', 'Whether the module runs.', byModule(({ state }) => state === 'running')],
    ['tickwire_module_failed', 'Whether a failure stopped it.', byModule(({ state }) => state === 'failed')],
    ['tickwire_module_messages_total', 'Messages played by a feed, or received.', byModule(({ count }) => count)],
    ['tickwire_flow_messages_total', "Messages that have reached the flow's end.", flows],
    [
      'tickwire_broker_available',
      'Whether it takes orders now.',
      byModule(({ state, broker }) => broker && state === 'running' && broker.isAvailable),
    ],
    ['tickwire_kill_switch', "Whether the gate's kill switch is on.", byModule(({ killSwitch }) => killSwitch)],
    ['tickwire_account_value', 'Cash and positions, at the last prices.', byAccount(({ value }) => value)],
    ['tickwire_account_cash', "The account's cash.", byAccount(({ cash }) => cash)],
    ['tickwire_orders_total', 'Orders of the account.', byAccount((account) => account.counts.orders)],
    ['tickwire_fills_total', 'Fills of the account.', byAccount((account) => account.counts.fills)],
    ['tickwire_rejections_total', 'Rejected orders of the account.', byAccount((account) => account.counts.rejections)],
    ['tickwire_position', 'The quantity held; negative if short.', positions],
    ['tickwire_working_orders', 'Orders that are working at brokers.', only(counts.workingOrders)],
    ['tickwire_open_suggestions', 'Suggestions that wait for an answer.', only(counts.suggestions)],
    ['process_cpu_seconds_total', 'User and system CPU time.', only((user + system) / 1e6)],
    ['process_resident_memory_bytes', 'Resident memory.', only(process.memoryUsage.rss())],
  ];
  return families.map((described) => family(...described)).join('');
}
