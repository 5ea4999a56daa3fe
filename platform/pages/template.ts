import { readFileSync } from 'node:fs';

/** A page with its script and styles in it. The build puts these beside the bundle, so other runs never load them. */
export function pageTemplate(name: 'report' | 'console'): string {
  return readFileSync(new URL(`pages/${name}.html`, import.meta.url), 'utf8');
}
