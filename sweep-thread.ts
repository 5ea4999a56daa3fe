// A thread of a sweep's pool.
import * as api from './index.ts';
import { providers } from './modules/index.ts';
import { serveTasks } from './platform/sweep/thread.ts';

export default serveTasks({ providers, api });
