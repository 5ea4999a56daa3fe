import { describeError, UserError } from '../model/errors.ts';
import type { Field } from '../script/field.ts';
import { quote } from '../text/format.ts';
import { hint } from '../text/nearest.ts';
import { normalName, type Option, type OptionShape } from './option.ts';
import type { Provider } from './provider.ts';

export interface ReadOptions {
  readonly values: Record<string, unknown>;
  /** The paths that have to exist. */
  readonly files: string[];
  /** The variables that stand for secrets. */
  readonly secrets: string[];
}

interface Given {
  readonly name: string;
  readonly field: Field;
}

function readPairs(field: Field): Record<string, string> {
  const pairs = new Map<string, string>();
  for (const pair of field.split(':').filter(({ value }) => value !== '')) {
    const [key, value] = pair.split('=', 2);
    if (value === undefined)
      throw new UserError(`${quote(pair.raw)} is not name=value; write \\: for a colon in a value`);
    if (pairs.has(key.value)) throw new UserError(`${quote(key.value)} is given twice`);
    pairs.set(key.value, value.value);
  }
  return Object.fromEntries(pairs);
}

function readOne({ name, field }: Given, option: Option<unknown>, result: ReadOptions): unknown {
  try {
    if (option.kind === 'pairs') return readPairs(field);
    if (option.kind === 'secret') {
      const variable = field.soleVariable;
      if (variable === undefined) throw new UserError('is a secret, so write it as ${NAME} and export that variable');
      result.secrets.push(variable);
      return option.read(variable);
    }
    const text = field.value;
    if (text === '') {
      if (option.fallback === undefined) throw new UserError('has no value');
      return option.fallback.value;
    }
    if (option.kind === 'file') result.files.push(text);
    return option.read(text);
  } catch (error) {
    throw new UserError(`option ${name}: ${describeError(error)}`);
  }
}

function readShape(
  shape: OptionShape,
  given: readonly Given[],
  owner: string,
  result: ReadOptions,
): Record<string, unknown> {
  const names = Object.keys(shape);
  const values: Record<string, unknown> = {};
  for (const entry of given) {
    const name = names.find((known) => normalName(known) === normalName(entry.name));
    if (name === undefined)
      throw new UserError(`${owner} has no option ${quote(entry.name)}${hint(entry.name, names)}`);
    if (Object.hasOwn(values, name)) throw new UserError(`option ${name} is given twice`);
    values[name] = readOne({ name, field: entry.field }, shape[name], result);
  }
  for (const name of names.filter((known) => !Object.hasOwn(values, known))) {
    const { fallback } = shape[name];
    if (fallback === undefined) throw new UserError(`${owner} needs the option ${name}`);
    values[name] = fallback.value;
  }
  return values;
}

function nameFields({ urn, positional }: Provider, fields: readonly Field[]): Given[] {
  if (positional !== undefined) {
    if (fields.slice(positional.length).some(({ raw }) => raw !== '')) {
      throw new UserError(`${urn} takes NAME,${positional.join(',')} and no more; write \\, for a comma in a value`);
    }
    return fields.slice(0, positional.length).map((field, index) => ({ name: positional[index], field }));
  }
  return fields
    .filter(({ raw }) => raw !== '')
    .map((pair, index) => {
      const [key, field] = pair.split('=', 2);
      // The text is not shown, for it could be the tail of a password with a comma in it.
      if (field === undefined)
        throw new UserError(`option ${index + 1} is not name=value; write \\, for a comma in a value`);
      return { name: key.value, field };
    });
}

/** Checks what follows a module's name in `createModule` against its provider's options. */
export function readOptions(provider: Provider, fields: readonly Field[]): ReadOptions {
  const { urn, options = {}, symbolOptions } = provider;
  const result: ReadOptions = { values: {}, files: [], secrets: [] };
  const general: Given[] = [];
  const bySymbol = new Map<string, Given[]>();
  for (const { name, field } of nameFields(provider, fields)) {
    const dot = symbolOptions === undefined ? -1 : name.lastIndexOf('.');
    const symbol = name.slice(0, dot);
    if (dot > 0) bySymbol.set(symbol, [...(bySymbol.get(symbol) ?? []), { name: name.slice(dot + 1), field }]);
    else general.push({ name, field });
  }
  Object.assign(result.values, readShape(options, general, urn, result));
  if (symbolOptions !== undefined) {
    const entries = [...bySymbol].map(
      ([symbol, given]) => [symbol, readShape(symbolOptions, given, symbol, result)] as const,
    );
    result.values.bySymbol = new Map(entries);
  }
  return result;
}
