import { CommandRunner } from '../../agent/command-runner.ts';
import { serveCommands } from '../../control/local-control.ts';
import { UserError } from '../../model/errors.ts';
import type { RunFeature } from '../run-feature.ts';

/** Lets `tickwire send` reach the agent on this machine. */
export const controlFeature: RunFeature<{ name?: string; nats?: string }> = {
  async attach({ name, nats }, service, setup) {
    const serve = (as: string): ReturnType<typeof serveCommands> =>
      serveCommands(as, (command, folders) => service(CommandRunner).execute(command, folders));
    const { name: ownName } = setup.settings;
    const serveAnyhow = async (): ReturnType<typeof serveCommands> =>
      (await serve(ownName)) ?? serve(`${ownName}-${process.pid}`);

    // With NATS, the server says whose a name is. And a run that was given no name must not fail for the lack of one.
    const stop = await (name !== undefined && nats === undefined ? serve(name) : serveAnyhow().catch(() => undefined));
    if (stop !== undefined) setup.atEnd(stop);
    else if (name !== undefined && nats === undefined)
      throw new UserError(`an agent named ${name} is running on this machine already`);
  },
};
