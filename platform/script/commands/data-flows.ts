import { Directory } from '../../container/directory.ts';
import { Flows } from '../../container/flows.ts';
import { UserError } from '../../model/errors.ts';
import { counted, quote, table } from '../../text/format.ts';
import type { Command } from '../command.ts';

export const createDataFlow: Command = {
  name: 'createDataFlow',
  usage: 'URN;REQUEST^URN;REQUEST...',
  description: 'link modules; the sink is appended if the last one can emit',
  arity: [1, 1],
  takesRest: true,
  apply([chain], { service }) {
    const stages = chain.split('^').map((stage) => {
      const [urn, request] = stage.split(';', 2);
      if (urn.raw === '') throw new UserError('a module is missing beside a "^"');
      return service(Directory).stage(urn.value, request?.value ?? '');
    });
    return `data flow ${service(Flows).open(stages, { appendSink: true }).id}`;
  },
};

export const cancelDataFlow: Command = {
  name: 'cancelDataFlow',
  usage: 'ID',
  description: 'end a flow',
  arity: [1, 1],
  apply([id], { service }) {
    const flows = service(Flows);
    const flow = flows.get(Number(id.value));
    if (flow === undefined)
      throw new UserError(`there is no data flow ${quote(id.value)}; listDataFlows shows the ids`);
    flows.cancel(flow);
  },
};

export const listDataFlows: Command = {
  name: 'listDataFlows',
  usage: '',
  description: 'show the flows, with their ids and counts',
  arity: [0, 0],
  apply(_, { service }) {
    const rows = service(Flows).all.map(({ id, count, stages }) => [
      String(id),
      counted(count, 'message'),
      stages.map(({ instance, request }) => (request ? `${instance.urn};${request}` : instance.urn)).join(' ^ '),
    ]);
    return table(rows) || 'no data flows';
  },
};
