// Preloaded into a process, to have it tell its peak resident memory as it exits.
process.on('exit', () => require('node:fs').writeSync(2, `peak-kb ${process.resourceUsage().maxRSS}\n`));
