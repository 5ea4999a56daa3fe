import { defineProvider } from '../../platform/container/provider.ts';
import { filterByType } from './by-type.ts';
import { Namespace } from './namespace.ts';
import { compileStatements } from './statements.ts';

export const typeFilter = defineProvider({
  urn: 'metc:cep:system',
  description: 'passes on the messages of one type; the request is select * from TYPE',
  createdOnUse: true,
  create: (_, context) => new Namespace(context, filterByType),
});

export const esper = defineProvider({
  urn: 'metc:cep:esper',
  description: "runs statements in Esper's query language: filters, windows, aggregates, joins and patterns",
  createdOnUse: true,
  create: (_, context) => new Namespace(context, compileStatements),
});
