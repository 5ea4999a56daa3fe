/** A file that exports the class `It` with this body, which begins on line 4. It can call `show(value)`, and use `tw`. */
export function strategyFile(body: string, base = 'Strategy') {
  return `import * as tw from 'tickwire';
const show = (value) => console.log('> ' + JSON.stringify(value ?? null));
export class It extends tw.${base} {
${body}
}
`;
}

/** Creates and starts a module: `started('mdata:bogus:feed', 'seed=1,events=100')`. */
export function started(urn: string, options = '') {
  const cut = urn.lastIndexOf(':');
  return `createModule;metc:${urn.slice(0, cut)};${urn.slice(cut + 1)}${options && `,${options}`}\nstartModule;metc:${urn}\n`;
}

/** Creates and starts the class `It` of the file NAME.ts. */
export function startedStrategy(name = 'it', { parameters = '', orders = '', output = 'metc:sink:system' } = {}) {
  return started(`strategy:system:${name}`, `It,TYPESCRIPT,${name}.ts,${parameters},${orders},${output}`);
}
