import { defineProvider } from '../../platform/container/provider.ts';
import { SETTINGS, type Settings } from '../../platform/container/settings.ts';
import { Outbox } from '../../platform/kernel/outbox.ts';
import { toJson } from '../../platform/model/json.ts';
import { counted } from '../../platform/text/format.ts';
import { readable } from '../../platform/text/readable.ts';

export const systemSink = defineProvider({
  urn: 'metc:sink:system',
  description: 'always running; prints a line for each message, or with --json one JSON object',
  instances: [{ name: 'single', started: true }],
  create(_, { service, name }) {
    if (name !== 'single') throw new Error('there is one system sink, and it is running already');
    const outbox = service(Outbox);
    const format = service<Settings>(SETTINGS).json ? toJson : readable;
    let count = 0;
    return {
      receive(message, from) {
        count++;
        if (outbox.mode !== 'live') return;
        outbox.print(format(message));
        outbox.noteForSink(from, message);
      },
      summary: () => (count > 0 ? [counted(count, 'message')] : []),
    };
  },
});
