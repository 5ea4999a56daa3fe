import type { OptionShape } from '../container/option.ts';
import type { PrepareContext, Provider } from '../container/provider.ts';

/** What a provider's `prepare` gave, such as a strategy's bundled code. */
export interface Preparation {
  readonly urn: string;
  /** The options that it read. It holds for any module that has the same values for those. */
  readonly options: readonly string[];
  readonly values: string;
  readonly result: unknown;
}

type Options = Readonly<Record<string, unknown>>;
const MAX_KEPT = 64;

const valuesOf = (options: Options, names: readonly string[]): string =>
  JSON.stringify(
    names.map((name) => options[name]),
    (_, value: unknown) => (value instanceof Map ? [...value] : value),
  );

const withoutFileChecks = (shape: OptionShape = {}): OptionShape =>
  Object.fromEntries(
    Object.entries(shape).map(([name, option]) => [
      name,
      option.kind === 'file' ? { ...option, kind: 'value' } : option,
    ]),
  );

/** Lets runs share what their providers prepare, so that a strategy is compiled once and all runs have the same code. */
export class Preparations {
  readonly all: Preparation[];

  constructor(known: readonly Preparation[] = []) {
    this.all = [...known];
  }

  async prepare(provider: Provider, options: Options, context: PrepareContext): Promise<unknown> {
    const { urn } = provider;
    const known = this.all.find((one) => one.urn === urn && one.values === valuesOf(options, one.options));
    if (known !== undefined) return known.result;
    const read = new Set<string>();
    const watched = new Proxy(options, { get: (_, name: string) => (read.add(name), options[name]) });
    const result: unknown = await provider.prepare?.(watched, context);
    if (this.all.length < MAX_KEPT)
      this.all.push({ urn, options: [...read], values: valuesOf(options, [...read]), result });
    return result;
  }

  /** The providers, preparing through this. The files that they read for it need not exist, for it may be known. */
  sharedBy(providers: readonly Provider[]): Provider[] {
    return providers.map((provider) =>
      provider.prepare === undefined
        ? provider
        : {
            ...provider,
            options: withoutFileChecks(provider.options),
            prepare: (options, context) => this.prepare(provider, options, context),
          },
    );
  }
}
