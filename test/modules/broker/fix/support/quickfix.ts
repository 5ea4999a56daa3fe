import { connect, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { createServer as createTlsServer, type TlsOptions } from 'node:tls';
import { startProcess, until } from '../../../../support/cli.ts';
import { tempFolder } from '../../../../support/folder.ts';
import { buildAcceptor, hasQuickFix, HOW_TO_INSTALL } from './build-acceptor.mjs';
import { dictionary } from './dictionary.ts';
import { listen } from './listen.ts';
import { type Fields, join, type Parsed, parse } from './messages.ts';

/** For `describe.skipIf(lacksQuickFix)`. */
export const lacksQuickFix = !hasQuickFix();
if (lacksQuickFix) {
  if (process.env.TICKWIRE_NO_SKIP) throw new Error(HOW_TO_INSTALL);
  console.warn(`The tests against QuickFIX are skipped. ${HOW_TO_INSTALL}`);
}
const PROGRAM = lacksQuickFix ? '' : await buildAcceptor();

/** The network between the agent and the venue, which can fail. It also ends TLS. */
async function startWire(venuePort: number, tls: TlsOptions | undefined) {
  const ends = new Set<Socket>();
  const wire = {
    /** While one is set, what goes that way is lost. */
    losesOrders: false,
    losesReports: false,
    lost: '',
    isBlocked: false,
    cut: () => ends.forEach((end) => end.destroy()),
  };
  const carry = (near: Socket) => {
    if (wire.isBlocked) return void near.destroy();
    const far = connect({ host: '127.0.0.1', port: venuePort, noDelay: true });
    near.on('data', (bytes) => (wire.losesOrders ? (wire.lost += String(bytes)) : far.write(bytes)));
    far.on('data', (bytes) => wire.losesReports || near.write(bytes));
    for (const end of [near, far]) {
      ends.add(end.on('error', () => {}).on('close', () => (end === near ? far : near).end()));
    }
  };
  const server = tls ? createTlsServer({ ...tls, noDelay: true }, carry) : createServer({ noDelay: true }, carry);
  return Object.assign(wire, { port: await listen(server) });
}

interface VenueOptions {
  version?: 'FIX.4.2' | 'FIX.4.4';
  password?: string;
  tls?: TlsOptions;
  /** Gives the answers to an application message. */
  answer?: (message: Parsed) => Fields[];
}

/** A QuickFIX acceptor behind a wire; both go when the test ends. */
export async function startQuickFix({ version = 'FIX.4.4', password, tls, answer }: VenueOptions = {}) {
  const folder = tempFolder({ 'dictionary.xml': dictionary(version) });
  const settings = `[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort=1
SocketNodelay=Y
StartTime=${farFromNow()}
EndTime=${farFromNow()}
DataDictionary=${folder.at('dictionary.xml')}
${password ? `Password=${password}` : ''}
[SESSION]
BeginString=${version}
SenderCompID=VENUE
TargetCompID=DESK
`;
  const { child, waitFor } = startProcess(PROGRAM, [folder.write('settings.cfg', settings)]);
  child.stdin!.on('error', () => {});
  let [port, asked, done] = [0, 0, 0];
  const command = (line: string) => {
    child.stdin!.write(`${line}\n`);
    return ++asked;
  };
  const venue = {
    isLoggedOn: false,
    /** The application messages that passed QuickFIX's checks. */
    received: [] as Parsed[],
    /** The session messages that QuickFIX sent. */
    sent: [] as Parsed[],
    ofType: (type: string) => venue.received.filter((message) => message[35] === type),
    async next(type: string, index = 0) {
      await waitFor(() => venue.ofType(type)[index]);
      return venue.ofType(type)[index];
    },
    rejects: () => venue.sent.filter((message) => message[35] === '3'),
    send: (...messages: Fields[]) => messages.forEach((fields) => command(`send ${join(fields)}`)),
    /** Resolves when QuickFIX has sent all that it was told to. */
    settled: () => venue.do('nothing'),
    /** Resolves when this and all before it has been done. */
    async do(line: string) {
      const number = command(line);
      await until(() => done >= number);
    },
  };
  createInterface({ input: child.stdout! }).on('line', (line) => {
    const [word, rest] = line.split(/ (.*)/);
    if (word === 'PORT') port = Number(rest);
    else if (word === 'DONE') done++;
    else if (word === 'SENT') venue.sent.push(parse(rest));
    else if (word !== 'APP') venue.isLoggedOn = word === 'LOGON';
    else {
      venue.received.push(parse(rest));
      venue.send(...(answer?.(parse(rest)) ?? []));
    }
  });
  await waitFor(() => port > 0);
  const wire = await startWire(port, tls);
  return Object.assign(venue, { wire, port: wire.port, version });
}

/** QuickFIX ends its session once a day, which must not be during a test. */
function farFromNow() {
  return `${String((new Date().getUTCHours() + 12) % 24).padStart(2, '0')}:00:00`;
}
