import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { printable } from '../text/format.ts';

/** What each module has to say at the end of a run, under its name. */
export function summaryLines(service: Services): string[] {
  const sections = service(Modules)
    .all.map(({ name, type, provider, module }) => ({
      title: name === 'single' ? (provider === 'system' ? type : provider) : name,
      lines: module.summary?.() ?? [],
    }))
    .filter(({ lines }) => lines.length > 0);
  const width = Math.max(0, ...sections.map(({ title }) => title.length));
  return sections.flatMap(({ title, lines }) =>
    lines.map((line, index) => printable(`  ${(index === 0 ? title : '').padEnd(width)}  ${line}`)),
  );
}
