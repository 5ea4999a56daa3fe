import { CommandRunner } from '../../agent/command-runner.ts';
import { serveCommands } from '../../control/local-control.ts';
import { UserError } from '../../model/errors.ts';
import { Network } from '../../network/network.ts';
import type { RunFeature } from '../run-feature.ts';
import { IN_NATS } from './journal.ts';

/** Lets `tickwire send` reach the agent on this machine. */
export const controlFeature: RunFeature<{ name?: string; nats?: string; journal?: string }> = {
  async attach({ name, nats, journal }, service, setup) {
    const serve = (as: string): ReturnType<typeof serveCommands> =>
      serveCommands(as, (command, folders) => service(CommandRunner).execute(command, folders));
    const { name: ownName } = setup.settings;
    if (name !== undefined && !nats) {
      const stop = await serve(name);
      if (stop === undefined) throw new UserError(`an agent named ${name} is running on this machine already`);
      return setup.atEnd(stop);
    }

    // With NATS, the server says whose a name is. And a run that was given no name must not fail for the lack of one.
    const serveAnyhow = async (): Promise<void> => {
      const stop = (await serve(ownName)) ?? (await serve(`${ownName}-${process.pid}`));
      if (stop !== undefined) setup.atEnd(stop);
    };
    // A standby would keep a command until it takes over, which may be days later.
    if (journal === IN_NATS) service(Network).online.subscribe(() => void serveAnyhow().catch(() => {}));
    else await serveAnyhow().catch(() => {});
  },
};
