// Makes the parser of the query language from its grammar.
// It stays out of the bundle, so that a run without statements never reads it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import peggy from 'peggy';

const GRAMMAR = 'modules/cep/language/epl.peggy';
const PARSER = 'epl.generated.cjs';

const source = peggy.generate(readFileSync(GRAMMAR, 'utf8'), { output: 'source', format: 'commonjs' });
// It is loaded from beside the code that runs, which is the source in tests and the bundle otherwise.
for (const folder of ['modules/cep/language', 'dist']) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/${PARSER}`, source);
}
