import { CodeWatcher } from '../../control/code-watcher.ts';
import type { RunFeature } from '../run-feature.ts';

export const watchFeature: RunFeature<{ watch?: boolean }> = {
  addFlags(command) {
    command.option('--watch', 'reload a strategy when one of its files is saved');
  },
  attach({ watch }, service, setup) {
    if (watch) setup.atEnd(service(CodeWatcher).start());
  },
};
