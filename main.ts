import { isMainThread } from 'node:worker_threads';
import * as api from './index.ts';
import { providers } from './modules/index.ts';
import { runProgram } from './platform/cli/program.ts';
import { serveTasks } from './platform/sweep/thread.ts';

if (!isMainThread) serveTasks({ providers, api });
// The exit is explicit, so that a timer which a strategy left behind cannot keep a finished agent up.
else void runProgram(process.argv, { providers, api }).then((code) => process.exit(code));
