import type { Bundle } from '../container/bundle.ts';
import { Directory } from '../container/directory.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import type { Settings } from '../container/settings.ts';
import type { CommandInput, JournalRecord } from '../journal/records.ts';
import { type Mode, Outbox } from '../kernel/outbox.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import type { Terminal } from '../kernel/terminal.ts';
import { UserError } from '../model/errors.ts';
import type { OrderRequest } from '../model/orders.ts';
import { parseStatement } from '../script/parse.ts';
import { type Product, wire } from './bindings.ts';
import { type CommandResult, Dispatcher, variableOf } from './dispatcher.ts';

const SETTINGS: Settings = {
  name: 'replay',
  json: false,
  speed: undefined,
  stay: false,
  keepGoing: false,
  uniqueIds: false,
  folders: [],
  lookup: () => undefined,
};

/** An agent with its edges off, which is handed a journal's records one by one. */
export class Replayer {
  readonly service: Services;
  /** The names in `otherCode` that the journal has had a strategy for. */
  readonly replaced = new Set<string>();
  private readonly sequencer: Sequencer;

  /** A strategy named in `otherCode` runs that code throughout, and its journaled reloads are left out. */
  constructor(
    product: Product,
    terminal: Terminal,
    mode: Exclude<Mode, 'live'>,
    private readonly otherCode: ReadonlyMap<string, Bundle> = new Map(),
  ) {
    this.service = wire({ ...product, terminal, settings: SETTINGS });
    this.service(Outbox).mode = mode;
    this.sequencer = this.service(Sequencer);
    this.sequencer.drive(this.service(Dispatcher));
  }

  get failures(): readonly string[] {
    return this.service(Modules).failures;
  }

  /** Gives the orders that the record's input causes this time. */
  apply(record: JournalRecord): readonly OrderRequest[] {
    const { input } = record;
    if (input.kind !== 'command' || this.otherCode.size === 0) return this.sequencer.rerun(record).orders;
    const [command, name] = this.subjectOf(input) ?? [];
    const bundle = name === undefined ? undefined : this.otherCode.get(name);
    if (bundle === undefined) return this.sequencer.rerun(record).orders;
    if (command === 'reloadModule') return this.sequencer.rerun({ ...record, input: { kind: 'tick' } }).orders;

    this.replaced.add(name!);
    const { result, orders } = this.sequencer.rerun({
      ...record,
      input: { ...input, prepared: command === 'createModule' ? bundle : undefined },
    });
    const { ok, text } = result as CommandResult;
    if (!ok && input.index !== undefined) throw new UserError(text);
    return orders;
  }

  /** The command's name, and that of the strategy which it creates, starts or reloads. */
  private subjectOf(input: CommandInput): [command: string, strategy: string] | undefined {
    const { command, fields } = parseStatement(input.text, this.service(Dispatcher).commands, (name) =>
      variableOf(input, name),
    );
    if (command.name === 'createModule') {
      const isStrategy = (input.prepared as Partial<Bundle> | undefined)?.code !== undefined;
      return isStrategy ? [command.name, fields[1].split(',')[0].value.split(':').at(-1)!] : undefined;
    }
    if (command.name !== 'reloadModule' && command.name !== 'startModule') return undefined;
    try {
      const { type, name } = this.service(Directory).find(fields[0].value);
      return type === 'strategy' ? [command.name, name] : undefined;
    } catch {
      // The command failed in the same way when it was journaled.
      return undefined;
    }
  }
}
