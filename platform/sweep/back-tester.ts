import { Agent } from '../agent/agent.ts';
import { type Product, wire } from '../agent/bindings.ts';
import { Halt } from '../container/halt.ts';
import { Modules } from '../container/modules.ts';
import type { Provider } from '../container/provider.ts';
import type { Services } from '../container/services.ts';
import { exact } from '../model/decimal.ts';
import { describeError, UserError } from '../model/errors.ts';
import type { Account } from '../trading/account.ts';
import type { Figures } from '../trading/figures.ts';
import type { Combination } from './grid.ts';
import { lookupFor, type Outcome, type Plan, scriptFor } from './plan.ts';
import { Preparations } from './preparations.ts';
import { KeptWork, SharedWork } from './shared-work.ts';

const MAX_NOTES = 10;
const MAX_LINE_LENGTH = 2000;
const WATCH_MS = 100;

const sumOf = <Item>(items: readonly Item[], amountOf: (item: Item) => number): number =>
  exact(items.reduce((sum, item) => sum + amountOf(item), 0));

/** Of several accounts, only the figures that add up. */
function figuresOf(accounts: readonly Account[]): Partial<Figures> {
  const all = accounts.map((account) => account.figures());
  if (all.length === 1) return all[0];
  const [profit, roundTrips, won, lost] = (['profit', 'roundTrips', 'won', 'lost'] as const).map((name) =>
    sumOf(all, (figures) => figures[name]),
  );
  const deposits = sumOf(accounts, (account) => account.deposits);
  return { profit, totalReturn: deposits > 0 ? exact(profit / deposits) : undefined, roundTrips, won, lost };
}

/** Does runs one after another, each in an agent of its own whose output is dropped. */
export class BackTester {
  private sweep: { id: string; providers: Provider[]; work: KeptWork } | undefined;
  private halt: Halt | undefined;

  constructor(private readonly product: Product) {}

  async run(plan: Plan, combination: Combination): Promise<Outcome> {
    if (this.sweep?.id !== plan.id) {
      await this.sweep?.work.closeAllBut(0);
      const providers = new Preparations(plan.preparations).sharedBy(this.product.providers);
      this.sweep = { id: plan.id, providers, work: new KeptWork() };
    }
    const { providers, work } = this.sweep;
    const told = { error: [] as string[], note: [] as string[] };
    const tell = (line: string): void => {
      const lines = line.startsWith('error: ') ? told.error : /^(warning|notice): /.test(line) ? told.note : [];
      if (lines.length < MAX_NOTES) lines.push(line.slice(0, MAX_LINE_LENGTH));
    };
    try {
      const { folders } = plan.file;
      const lookup = lookupFor(plan, combination);
      const service = wire({
        providers,
        api: this.product.api,
        settings: {
          name: 'sweep',
          json: true,
          speed: undefined,
          stay: false,
          keepGoing: false,
          uniqueIds: false,
          folders,
          lookup,
        },
        terminal: { print: () => {}, tell },
        bindings: new Map([[SharedWork, work]]),
      });
      return await this.runAgent(service, scriptFor(plan, combination, providers), told);
    } catch (error) {
      return { error: describeError(error) };
    } finally {
      this.halt = undefined;
      await work.trim();
    }
  }

  /** For an error that nothing caught. */
  abort(error: unknown): void {
    this.halt?.abort(error);
  }

  private async runAgent(
    service: Services,
    script: ReturnType<typeof scriptFor>,
    told: Record<'error' | 'note', string[]>,
  ): Promise<Outcome> {
    const [halt, modules] = [service(Halt), service(Modules)];
    this.halt = halt;
    let isRefusal = false;
    const watch = setInterval(() => {
      const live = modules.running.find(({ module }) => module.keepsAgentUp);
      if (live === undefined || isRefusal) return;
      isRefusal = true;
      halt.abort(new UserError(`a sweep needs runs that end, and ${live.urn} is live`));
    }, WATCH_MS);
    const code = await service(Agent)
      .run(script)
      .finally(() => clearInterval(watch));
    if (code !== 0) return { error: (told.error[0] ?? modules.failures[0]).replace(/^error: /, ''), isRefusal };
    const accounts = modules.all.find(({ module }) => module.broker && !module.broker.behind)?.module.broker!.accounts;
    if (!accounts?.length) {
      return {
        error: 'there is no account to rank it by; create a simulator, and give it as the ORDERS of a strategy',
      };
    }
    return { value: sumOf(accounts, ({ value }) => value), figures: figuresOf(accounts), notes: told.note };
  }
}
