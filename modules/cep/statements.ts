import { ignoreElements, merge, NEVER, type Observable, tap } from 'rxjs';
import type { Message } from '../../platform/model/messages.ts';
import { Compilation } from './compilation.ts';
import { readType } from './expressions/conversions.ts';
import { parse } from './language/parse.ts';
import { RequestText } from './language/request-text.ts';
import type { Statement } from './language/syntax.ts';
import type { Language } from './runtime.ts';
import { compileSelect } from './select.ts';

function compileStatement(statement: Statement, compilation: Compilation): Observable<Message> {
  if (statement.is === 'schema') {
    const fields = statement.columns.map(({ name, type }) => [name.text, readType(type, compilation).kind] as const);
    compilation.declare(statement.name, { fields: new Map(fields) });
    return NEVER;
  }
  const { schema, output } = compileSelect(statement, compilation);
  const { into } = statement;
  if (!into) return output;
  compilation.declare(into.name, schema);
  return output.pipe(tap((event) => compilation.runtime.insert(into.name.text, event)));
}

/** The language of `metc:cep:esper`. All the statements run, and the last one's output goes on in the flow. */
export const compileStatements: Language = (text, runtime) => {
  const request = new RequestText(text);
  const compilation = new Compilation(request, runtime);
  const outputs = parse(request).map((statement) => compileStatement(statement, compilation));
  compilation.commit();
  const last = outputs.pop()!;
  return outputs.length === 0 ? last : merge(...outputs.map(ignoreElements()), last);
};
