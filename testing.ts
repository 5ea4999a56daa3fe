// `tickwire/testing`: for users' own tests. What is exported here has to keep working in every later release.

export type { TestEvent } from './testing/events.ts';
export { runStrategy, type TestOptions, type TestRun } from './testing/run-strategy.ts';
