import { extname } from 'node:path';
import { type Bundle, bundle, resolvePackage } from '../../container/bundle.ts';
import type { Provider } from '../../container/provider.ts';
import { Providers } from '../../container/providers.ts';
import { UserCode } from '../../container/user-code.ts';
import { locate, shownPath } from '../../files/locate.ts';
import { UserError } from '../../model/errors.ts';
import type { Command } from '../command.ts';

async function findEntry(name: string, folders: readonly string[]): Promise<string> {
  if (/^\.[cm]?[jt]s$/.test(extname(name))) return locate(name, folders);
  for (const folder of [...folders, process.cwd()]) {
    const entry = await resolvePackage(name, folder);
    if (entry !== undefined) return entry;
  }
  throw new UserError(`${name} is neither a .ts or .js file nor an installed package`);
}

function isProvider(value: unknown): value is Provider {
  const { urn, create } = (value ?? {}) as Partial<Provider>;
  return typeof urn === 'string' && typeof create === 'function';
}

export const loadProvider: Command<Bundle> = {
  name: 'loadProvider',
  usage: 'FILE|PACKAGE',
  description: 'add the providers that your own code exports',
  arity: [1, 1],
  prepare: async ([name], { folders }) => bundle(await findEntry(name.value, folders)),

  apply(_, { service }, bundled) {
    const code = new UserCode(bundled, service);
    const providers = new Set([code.exports, ...Object.values(code.exports)].flat().filter(isProvider));
    if (providers.size === 0)
      throw new UserError('exports no provider; export what defineProvider() returns', shownPath(bundled.file));
    for (const provider of providers) service(Providers).add({ ...provider, explain: (error) => code.explain(error) });
  },
};
