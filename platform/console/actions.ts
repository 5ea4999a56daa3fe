import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';
import { Suggestions } from '../trading/suggestions.ts';
import type { Action } from './snapshot.ts';

/** What each action applies to, and its command. */
const COMMANDS: Readonly<Record<Action, readonly [kind: string, command: (target: string) => string]>> = {
  start: ['strategy', (urn) => `startModule;${urn}`],
  stop: ['strategy', (urn) => `stopModule;${urn}`],
  stopAndCancel: ['strategy', (urn) => `stopModule;${urn};cancelOrders`],
  reload: ['strategy', (urn) => `reloadModule;${urn}`],
  kill: ['risk', (urn) => `killSwitch;${urn};on`],
  release: ['risk', (urn) => `killSwitch;${urn};off`],
  accept: ['suggestion', (id) => `acceptSuggestion;${id}`],
  dismiss: ['suggestion', (id) => `dismissSuggestion;${id}`],
};

/** The command for what a page has posted. Its text is never the page's, so a page can load no code of its choosing. */
export function commandFor(request: unknown, service: Services): string {
  const { action, target } = (request ?? {}) as Record<string, unknown>;
  if (typeof action !== 'string' || !Object.hasOwn(COMMANDS, action) || typeof target !== 'string')
    throw new UserError(`an action is one of ${Object.keys(COMMANDS).join(', ')}, with a target`);
  const [kind, command] = COMMANDS[action as Action];
  if (kind === 'suggestion') return command(service(Suggestions).get(target).suggestionId);
  if (service(Modules).get(target)?.type !== kind) throw new UserError(`${quote(target)} is not a ${kind} module here`);
  return command(target);
}
