import type { Provider } from '../../container/provider.ts';
import type { Command } from '../command.ts';
import { createModule } from './create-module.ts';
import { cancelDataFlow, createDataFlow, listDataFlows } from './data-flows.ts';
import { deleteModule, listModules, startModule, stopModule } from './life-cycle.ts';
import { loadProvider } from './load-provider.ts';

const CONTAINER_COMMANDS: readonly Command[] = [
  createModule,
  startModule,
  stopModule,
  deleteModule,
  createDataFlow,
  cancelDataFlow,
  listModules,
  listDataFlows,
  loadProvider,
];

/** The whole language: the container's commands, and those that providers add. */
export function commandsWith(providers: readonly Provider[]): Command[] {
  return [...CONTAINER_COMMANDS, ...providers.flatMap(({ commands }) => commands ?? [])];
}
