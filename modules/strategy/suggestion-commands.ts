import type { Instance } from '../../platform/container/instance.ts';
import { Modules } from '../../platform/container/modules.ts';
import { UserError } from '../../platform/model/errors.ts';
import { isoTime } from '../../platform/model/json.ts';
import type { Suggestion } from '../../platform/model/messages.ts';
import type { Command } from '../../platform/script/command.ts';
import { printable, table } from '../../platform/text/format.ts';
import type { SidedOrderSpec } from '../../platform/trading/order-spec.ts';
import { Suggestions } from '../../platform/trading/suggestions.ts';
import { findDestination, gatesBefore } from './route.ts';
import type { Session } from './session.ts';
import { StrategyModule } from './strategy-module.ts';

/** Every field is shown, for whoever accepts it has to know all that will be sent. */
function termsOf({ order: { side, quantity, symbol, ...rest } }: Suggestion): string {
  const more = Object.entries(rest).map(([name, value]) => `${name}=${JSON.stringify(value).replaceAll('"', '')}`);
  return [side ?? '?', quantity ?? '?', symbol ?? '?', ...more].join(' ');
}

/** The module named, else the strategy's own, else the agent's only gate. A broker is reached through its gate. */
function destinationFor({ context, orders }: Session, named: string | undefined): Instance {
  const modules = context.service(Modules);
  const wanted = findDestination(named ?? orders.destination, context);
  const gates = named !== undefined && wanted === undefined ? [] : gatesBefore(wanted, modules);
  if (gates.length > 1) throw new UserError(`name the gate to use: ${gates.map(({ urn }) => urn).join(' or ')}`);
  const destination = gates.length === 1 ? findDestination(gates[0].urn, context) : wanted;
  if (destination === undefined) {
    throw new UserError('the order has nowhere to go; name a broker or a gate: acceptSuggestion;ID;DESTINATION');
  }
  return destination;
}

const listSuggestions: Command = {
  name: 'listSuggestions',
  usage: '',
  description: 'the suggestions that wait for an answer',
  arity: [0, 0],
  apply(_fields, { service }) {
    const rows = service(Suggestions).open.map((suggestion) => {
      const { suggestionId, time, source, score, identifier } = suggestion;
      const strategy = source.split(':').at(-1)!;
      return [suggestionId, isoTime(time), strategy, termsOf(suggestion), `score ${score}`, identifier].map(printable);
    });
    return table(rows) || 'no suggestions are open';
  },
};

const acceptSuggestion: Command = {
  name: 'acceptSuggestion',
  usage: 'ID[;DESTINATION]',
  description: "send a suggestion as its strategy's order, through the risk gate",
  arity: [1, 2],
  apply([id, named], { service }) {
    const suggestions = service(Suggestions);
    const { source, order: spec } = suggestions.get(id.value);
    const strategy = service(Modules).get(source)?.module;
    if (!(strategy instanceof StrategyModule)) throw new UserError(`${source}, which suggested it, has been deleted`);
    // A sizer would send a quantity that the person never saw.
    if (spec.quantity === undefined) throw new UserError('the suggestion has no quantity');
    const { session } = strategy;
    const destination = destinationFor(session, named?.value || undefined);
    const order = session.orders.make(spec as SidedOrderSpec);
    session.orders.submit(order, session.orders.routeFor(destination));
    suggestions.close(id.value);
    return `sent as ${order.orderId} to ${destination.urn}`;
  },
};

const dismissSuggestion: Command = {
  name: 'dismissSuggestion',
  usage: 'ID',
  description: 'take a suggestion off the list',
  arity: [1, 1],
  apply([id], { service }) {
    service(Suggestions).close(id.value);
    return `dismissed ${id.value}`;
  },
};

export const suggestionCommands: readonly Command[] = [listSuggestions, acceptSuggestion, dismissSuggestion];
