import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { exact } from '../model/decimal.ts';
import type { OrderRequest } from '../model/orders.ts';
import { grouped, printable, table } from '../text/format.ts';

/** What a run ordered and earned, for setting beside another run. */
export class Tally {
  private readonly figures = new Map(
    ['orders', 'quantity to buy', 'quantity to sell', 'cancels', 'replaces'].map((name) => [name, 0]),
  );

  constructor(private readonly service: Services) {}

  count(requests: readonly OrderRequest[]): void {
    for (const request of requests) {
      this.add({ order: 'orders', orderCancel: 'cancels', orderReplace: 'replaces' }[request.type], 1);
      if (request.type === 'order') this.add(`quantity to ${request.side}`, request.quantity);
    }
  }

  all(): Map<string, number> {
    const all = new Map(this.figures);
    for (const { name, module } of this.service(Modules).all) {
      for (const account of module.broker?.behind === undefined ? (module.broker?.accounts ?? []) : []) {
        const owner = account.name.split(':').at(-1);
        const title = owner === name ? name : `${owner} at ${name}`;
        all.set(`${title}: fills`, account.counts.fills).set(`${title}: rejections`, account.counts.rejections);
        for (const { symbol, quantity } of account.holdings.values()) all.set(`${title}: ${symbol} held`, quantity);
        all.set(`${title}: cash`, account.cash).set(`${title}: value`, account.value);
      }
    }
    return all;
  }

  private add(name: string, amount: number): void {
    this.figures.set(name, exact(this.figures.get(name)! + amount));
  }
}

export function compareTallies(journal: Tally, now: Tally): string {
  const [before, after] = [journal.all(), now.all()];
  const rows = [...new Set([...before.keys(), ...after.keys()])].map((name) => {
    const [was, is] = [before.get(name) ?? 0, after.get(name) ?? 0];
    const change = exact(is - was);
    return [
      `  ${printable(name)}`,
      grouped(was),
      grouped(is),
      change === 0 ? '' : `${change > 0 ? '+' : ''}${grouped(change)}`,
    ];
  });
  return table([['', 'journal', 'now', 'change'], ...rows]);
}
