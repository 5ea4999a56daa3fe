import { firstValueFrom } from 'rxjs';
import { CommandRunner } from '../../agent/command-runner.ts';
import { Halt } from '../../container/halt.ts';
import { Modules } from '../../container/modules.ts';
import type { Services } from '../../container/services.ts';
import { Sequencer } from '../../kernel/sequencer.ts';
import { UsageError } from '../../model/errors.ts';
import { AgentName } from '../../network/agent-name.ts';
import { type ServedAgent, serveAgent } from '../../network/agent-service.ts';
import { connectNats, type Nats, requireJetStream } from '../../network/connect.ts';
import { JetStreamJournal } from '../../network/journal/jetstream-journal.ts';
import { Network } from '../../network/network.ts';
import { agentsVerb } from '../agents.ts';
import { addNatsFlags, natsAccess, type NatsFlags } from '../nats-flags.ts';
import type { RunFeature, RunSetup } from '../run-feature.ts';
import type { Verb } from '../verb.ts';
import { IN_NATS } from './journal.ts';

const NATS = Symbol('Nats');

interface NetworkFlags extends NatsFlags {
  readonly name?: string;
  readonly journal?: string;
  readonly remoteControl?: boolean;
}

/** A run that was given no name must not fail for the lack of one. */
async function claimName(nats: Nats, name: string, isGiven: boolean): Promise<string> {
  const refusal = await new AgentName(nats, name, false).claim();
  if (refusal === undefined) return name;
  if (isGiven) throw refusal;
  return claimName(nats, `${name}-${nats.client.nuid.next().slice(-6)}`, true);
}

async function openJournal(nats: Nats, setup: RunSetup): Promise<void> {
  const name = new AgentName(nats, setup.settings.name, true);
  const notice = (text: string): void => setup.streams.tell(`notice: ${text}`);
  const journal = await JetStreamJournal.open(nats, name, notice, setup.interrupted);
  setup.journal = journal;
  setup.atEnd(() => journal.close());
}

function served(name: string, service: Services, remoteControl: boolean): ServedAgent {
  return {
    name,
    modules: () =>
      service(Modules)
        .all.filter(({ hidden }) => !hidden)
        .map(({ urn, state, module }) => ({ urn, state, status: module.status?.() })),
    execute: remoteControl ? (command) => service(CommandRunner).execute(command) : undefined,
  };
}

const natsFeature: RunFeature<NetworkFlags> = {
  addFlags(command) {
    addNatsFlags(command, { replicas: true }).option('--remote-control', 'take commands from "send --nats"');
  },

  async setUp(flags, setup) {
    const access = natsAccess(flags);
    if (access === undefined) {
      if (flags.journal === IN_NATS)
        throw new UsageError('--journal nats needs --nats URL; for a folder, write ./nats');
      if (flags.remoteControl) throw new UsageError('--remote-control needs --nats URL');
      return;
    }
    let { name } = setup.settings;
    const nats = await connectNats(access, name);
    setup.atEnd(() => nats.close());
    await requireJetStream(nats);
    if (flags.journal === IN_NATS) await openJournal(nats, setup);
    else name = await claimName(nats, name, flags.name !== undefined);
    setup.settings = { ...setup.settings, name, uniqueIds: true };
    setup.bindings.set(NATS, nats);
  },

  attach({ remoteControl = false }, service, { bindings, journal, settings, streams }) {
    const nats = bindings.get(NATS) as Nats | undefined;
    if (nats === undefined) return;
    service(Network).nats = nats;
    const [halt, sequencer] = [service(Halt), service(Sequencer)];
    nats.refusals.subscribe((error) => halt.abort(error));
    nats.changes.subscribe((isConnected) =>
      streams.tell(isConnected ? `notice: ${nats.place} is back` : `warning: ${nats.place} is lost; dialling again`),
    );
    // The failure of this input's append is what stops all effects.
    if (journal instanceof JetStreamJournal) journal.replaced.subscribe(() => sequencer.submit({ kind: 'tick' }));
    // Nobody is to see an agent that still recovers or stands by.
    firstValueFrom(service(Network).online)
      .then(() => serveAgent(nats, served(settings.name, service, remoteControl)))
      .catch((error: unknown) => halt.abort(error));
  },
};

export const networkFeatures: readonly RunFeature[] = [natsFeature];
export const networkVerbs: readonly Verb[] = [agentsVerb];
