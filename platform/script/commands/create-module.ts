import { Modules } from '../../container/modules.ts';
import type { Provider } from '../../container/provider.ts';
import { Providers } from '../../container/providers.ts';
import { type ReadOptions, readOptions } from '../../container/read-options.ts';
import { checkName, parseUrn } from '../../container/urn.ts';
import { locate } from '../../files/locate.ts';
import { Committer } from '../../journal/committer.ts';
import { UserError } from '../../model/errors.ts';
import type { Command, CommandContext } from '../command.ts';
import type { Field } from '../field.ts';

interface Creation extends ReadOptions {
  readonly provider: Provider;
  readonly name: string;
}

function nameIn(text: string, provider: Provider): string {
  if (text.includes('=')) throw new UserError("the module's name has to come before its options");
  if (!text.includes(':')) return checkName(text);
  const { name } = parseUrn(text);
  if (text !== `${provider.urn}:${name}`) throw new UserError(`${text} is not a module of ${provider.urn}`);
  return checkName(name);
}

function read([providerField, rest]: readonly Field[], { service }: CommandContext): Creation {
  const provider = service(Providers).get(providerField.value);
  const [name, ...options] = rest.split(',');
  return { provider, name: nameIn(name.value, provider), ...readOptions(provider, options) };
}

export function noJournal({ urn }: Provider): string {
  return `${urn} trades real money, so the agent needs a journal; add --journal DIR`;
}

export const createModule: Command = {
  name: 'createModule',
  usage: 'PROVIDER;NAME,key=value,...',
  description: 'make a module',
  arity: [2, 2],
  secrets: (fields, context) => read(fields, context).secrets,

  async prepare(fields, context) {
    const { provider, values, files } = read(fields, context);
    if (provider.needsJournal && !context.service(Committer).isJournaled) throw new UserError(noJournal(provider));
    for (const file of files) locate(file, context.folders);
    const prepared: unknown = await provider.prepare?.(values, { locate: (path) => locate(path, context.folders) });
    // Through JSON now, so that the module is given the same as in a replay.
    return prepared === undefined ? undefined : (JSON.parse(JSON.stringify(prepared)) as unknown);
  },

  apply(fields, context, prepared) {
    const { provider, name, values } = read(fields, context);
    context.service(Modules).create({ provider, name, options: values, prepared, folders: context.folders });
  },
};
