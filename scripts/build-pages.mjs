// Builds the report and the console, each as one page in dist/pages with its script and styles inside.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const SOURCE = 'platform/browser';
const notice = `/*! This page includes uPlot.\n\n${readFileSync('node_modules/uplot/LICENSE', 'utf8').trim()}\n*/`;
const icon = `data:image/svg+xml;base64,${readFileSync(`${SOURCE}/common/icon.svg`, 'base64')}`;

async function buildPage(name, { connectsTo = "'none'", data = '' }) {
  const { outputFiles } = await build({
    entryPoints: [`${SOURCE}/${name}/main.ts`, `${SOURCE}/${name}/style.css`],
    outdir: 'dist/pages',
    write: false,
    bundle: true,
    minify: true,
    target: ['es2023', 'chrome110', 'firefox115', 'safari16'],
    loader: { '.svg': 'dataurl' },
    banner: { js: notice },
    logLevel: 'warning',
  });
  const [script, style] = ['.js', '.css'].map((ending) => outputFiles.find(({ path }) => path.endsWith(ending)).text);
  // No other script can run, whatever a symbol or a log message holds.
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; connect-src ${connectsTo}; base-uri 'none'`;
  writeFileSync(
    `dist/pages/${name}.html`,
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Tickwire ${name}</title>
<link rel="icon" href="${icon}">
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
${data}
<script>${script}</script>
</body>
</html>
`,
  );
}

mkdirSync('dist/pages', { recursive: true });
await Promise.all([
  buildPage('report', { data: '<script type="application/json" id="data">"REPORT_DATA"</script>' }),
  buildPage('console', { connectsTo: "'self'" }),
]);
