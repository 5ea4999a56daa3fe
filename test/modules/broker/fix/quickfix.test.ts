import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MemoryJournal } from '../../../../platform/journal/journal.ts';
import type { JournalRecord } from '../../../../platform/journal/records.ts';
import { seededRandom } from '../../../../platform/kernel/random.ts';
import { startAgent } from '../../../support/agent.ts';
import { runCli, startCli, until } from '../../../support/cli.ts';
import { startedStrategy, strategyFile } from '../../../support/commands.ts';
import { ROOT, tempFolder } from '../../../support/folder.ts';
import { lacksNats, startNats } from '../../../support/nats.ts';
import { fixBroker, startDesk, stopClock } from './support/desk.ts';
import { type Parsed, reportsOn } from './support/messages.ts';
import { lacksQuickFix, startQuickFix } from './support/quickfix.ts';

async function startPair(
  venueOptions: Parameters<typeof startQuickFix>[0] = {},
  deskOptions: Parameters<typeof startDesk>[1] = {},
) {
  const venue = await startQuickFix(venueOptions);
  const desk = await startDesk(venue, deskOptions);
  await desk.loggedOn();
  return { venue, desk };
}

describe.skipIf(lacksQuickFix).each(['FIX.4.2', 'FIX.4.4'] as const)('%s', (version) => {
  test('an order is filled in parts, replaced and canceled', async () => {
    const options = 'password=${SECRET},account=A1,senderSubId=ann,orderFields=100=XNAS:115=FUND';
    const { venue, desk } = await startPair(
      { version, password: 'pässword' },
      { options, variables: { SECRET: 'pässword' } },
    );
    const id = await desk.buy();
    const sent = await venue.next('D');
    expect(sent).toMatchObject({
      11: id,
      55: 'ABC',
      54: '1',
      38: '10',
      40: '2',
      44: '5',
      59: '1',
      1: 'A1',
      100: 'XNAS',
      115: 'FUND',
    });
    const order = reportsOn(sent, version);
    venue.send(order.report('A', 'A'), order.accepted(), order.fill(3, 5), order.fill(3, 4.9));
    await desk.steps(3);
    await desk.replace(id, { quantity: 12, price: 5.1 });
    const replace = await venue.next('G');
    expect(replace).toMatchObject({ 41: id, 37: `V${id}`, 38: '12', 44: '5.1' });
    venue.send(order.report('E', 'E', { 11: replace[11], 41: id }), order.replaced(replace), order.fill(4, 5.1));
    await desk.steps(5);
    await desk.cancel(id);
    const cancel = await venue.next('F');
    expect(cancel).toMatchObject({ 41: replace[11], 38: '12' });
    venue.send(order.report('6', '6', { 11: cancel[11] }), order.canceled(cancel));
    expect(await desk.steps(6)).toEqual([
      'new',
      'partiallyFilled 3@5',
      'partiallyFilled 3@4.9',
      'replaced',
      'partiallyFilled 4@5.1',
      'canceled',
    ]);
    expect(desk.messages('executionReport').map(({ orderId, position }) => orderId === id && position)).toEqual([
      0, 3, 6, 6, 10, 10,
    ]);
    expect(await desk.stop()).toBe(0);
    expect(desk.summary()).toContain('position 10 ABC; cash -50.10');
    await until(() => !venue.isLoggedOn);
    expect(venue.sent.map((message) => message[35])).toEqual(['A', '5']);
  });

  test('every kind of order passes its checks', async () => {
    const { venue, desk } = await startPair({ version });
    const kinds: [object, object][] = [
      [
        { orderType: 'market', timeInForce: 'day' },
        { 40: '1', 59: '0' },
      ],
      [
        { price: 0.00000001, quantity: 0.5, timeInForce: 'ioc' },
        { 44: '0.00000001', 38: '0.5', 59: '3' },
      ],
      [
        { orderType: 'stop', stopPrice: 6, timeInForce: 'fok' },
        { 40: '3', 99: '6', 59: '4' },
      ],
      [
        { orderType: 'stopLimit', price: 7, stopPrice: 6, validUntil: 2e12 },
        { 40: '4', 44: '7', 59: '6', 126: '20330518-03:33:20.000' },
      ],
      [{ orderType: 'close' }, version === 'FIX.4.2' ? { 40: '5', 59: '0' } : { 40: '1', 59: '7' }],
    ];
    for (const [spec] of kinds)
      await desk.buy({ price: undefined, ...('orderType' in spec ? {} : { orderType: 'limit' }), ...spec });
    await desk.act(`this.sell({ symbol: 'Ä', quantity: 1 })`);
    venue.send(reportsOn({ 11: 'other', 55: 'ABC', 54: '1', 38: '1' }, version).fill(1, 5));
    await venue.next('Q');
    expect(venue.ofType('D')).toMatchObject([...kinds.map(([, fields]) => fields), { 54: '2', 55: 'Ä' }]);
    expect(venue.rejects()).toEqual([]);
  });

  test('those checks can fail, and a rejection reaches the strategy', async () => {
    const { venue, desk } = await startPair({ version }, { options: 'orderFields=21=9' });
    await desk.buy();
    expect(await desk.steps(1)).toEqual([expect.stringMatching(/^rejected: Value is incorrect.*tag 21/)]);
    await desk.act(`this.sendMessage({ 35: 'H', 11: 'x', 55: 'ABC' })`);
    await desk.says('sendMessage of the MsgType H failed: Required tag missing (tag 54)');
    expect(venue.received).toEqual([]);
  });

  test("after the venue's reset, each working order's fate is found out", async () => {
    const { venue, desk } = await startPair({ version }, { options: 'resetOnLogon=true' });
    await desk.buy();
    const known = reportsOn(await venue.next('D'), version);
    Object.assign(venue.wire, { losesOrders: true, losesReports: true });
    await desk.buy();
    await until(() => venue.wire.lost);
    venue.send(known.accepted(), known.fill(4, 5), known.fill(6, 4));
    await venue.settled();
    venue.wire.cut();
    Object.assign(venue.wire, { losesOrders: false, losesReports: false });
    const unknown = reportsOn(await venue.next('H', 1), version);
    venue.send(known.status(), { ...unknown.status(), 39: '8', 103: 5, 151: 0 });
    expect(await desk.steps(2)).toEqual(['filled 10@4.4', 'rejected: unknown order']);
    expect([venue.ofType('D').length, venue.rejects()]).toEqual([1, []]);
  });
});

describe.skipIf(lacksQuickFix)('the line', () => {
  test('the sample trades, and its journal replays without the password', async () => {
    const venue = await startQuickFix({
      password: 'hunter2',
      answer: (order) => [reportsOn(order).fill(Number(order[38]), Number(order[44]))],
    });
    const folder = tempFolder();
    const env = {
      FIX_HOST: '127.0.0.1',
      FIX_PORT: `${venue.port}`,
      FIX_TLS: 'false',
      FIX_SENDER: 'DESK',
      FIX_TARGET: 'VENUE',
      FIX_USER: 'ann',
      FIX_PASSWORD: 'hunter2',
      TICKWIRE_RUNTIME_DIR: folder.path,
    };
    const run = startCli(['run', 'commands/live/fix.txt', '--journal', folder.at('journal'), '--json'], {
      cwd: ROOT,
      env,
    });
    await run.waitFor(() => run.messages('executionReport').some(({ status }) => status === 'filled'));
    expect(await run.kill('SIGINT')).toBe(0);
    expect(readFileSync(folder.at('journal/00000001.journal'), 'latin1')).not.toContain('hunter2');
    expect((await runCli(['replay', folder.at('journal')])).code).toBe(0);
  });

  test('while it is down orders are rejected at once, a cancel waits, and what was missed is fetched', async () => {
    const { venue, desk } = await startPair();
    const id = await desk.buy();
    const order = reportsOn(await venue.next('D'));
    venue.wire.isBlocked = true;
    venue.wire.cut();
    await desk.loggedOn(false);
    await desk.buy();
    await desk.replace(id, { price: 6 });
    await desk.cancel(id);
    expect(await desk.steps()).toEqual(['rejected: venue is not logged on', 'cancelReject: venue is not logged on']);
    venue.send(order.accepted(), order.fill(3, 5));
    await venue.do('skip 5');
    venue.wire.isBlocked = false;
    venue.send(order.canceled(await venue.next('F')));
    expect((await desk.steps(5)).slice(2)).toEqual(['new', 'partiallyFilled 3@5', 'canceled']);
    expect(venue.received.map((message) => message[35])).toEqual(['D', 'F']);
  });

  test('of two lost orders, the one older than maxOrderAge is gap-filled and rejected', async () => {
    const pass = stopClock();
    const { venue, desk } = await startPair({}, { options: 'maxOrderAge=10' });
    venue.wire.losesOrders = true;
    await desk.buy();
    pass(11);
    const young = await desk.buy();
    await until(() => venue.wire.lost.includes(`11=${young}`));
    venue.wire.losesOrders = false;
    venue.wire.cut();
    expect(await venue.next('D')).toMatchObject({ 11: young, 34: '3', 43: 'Y' });
    expect(await desk.steps(1)).toEqual([
      'rejected: the venue never got it, and at 11.0 s it is older than maxOrderAge (10 s)',
    ]);
    await desk.buy();
    await venue.next('D', 1);
    expect([venue.received.length, venue.rejects()]).toEqual([2, []]);
  });

  test('heartbeats keep it up, and after a logout it is dialed again', async () => {
    const { venue, desk } = await startPair({}, { options: 'heartbeat=1' });
    await until(() => venue.sent.filter((message) => message[35] === '0').length >= 2);
    expect([venue.isLoggedOn, desk.stderr.includes('warning')]).toEqual([true, false]);
    await venue.do('logout');
    await desk.says('the venue logged out: closing time');
    await venue.do('logon');
    await desk.loggedOn();
  });

  test("a wrong password is told with the venue's words", async () => {
    const venue = await startQuickFix({ password: 'right' });
    const desk = await startDesk(venue, { options: 'password=${SECRET}', variables: { SECRET: 'guess' } });
    await desk.says('the venue refused the Logon: Rejected Logon Attempt: wrong password');
    await until(() => venue.sent.length >= 3);
    expect(desk.stderr.match(/refused/g)).toHaveLength(1);
  });

  test("a new journal is told that the venue's numbers are further on, and resetSequence mends it", async () => {
    const { venue, desk: first } = await startPair();
    for (let count = 0; count < 30; count++) await first.buy();
    await first.stop();
    const desk = await startDesk(venue);
    await desk.says('MsgSeqNum too low');
    expect(desk.stderr).toContain('resetSequence');
    await desk.send('resetSequence;venue');
    await desk.loggedOn();
    await desk.buy();
    expect(await venue.next('D', 30)).toMatchObject({ 34: '2' });
  });

  test("over TLS, the venue's certificate and name are checked, and ours is shown", async () => {
    const folder = tempFolder();
    const [theirs, ours] = ['venue', 'desk'].map((name) => {
      const [key, cert] = [folder.at(`${name}.key`), folder.at(`${name}.pem`)];
      const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=${name}.test`;
      execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
      return { key: readFileSync(key), cert: readFileSync(cert) };
    });
    const venue = await startQuickFix({ tls: { ...theirs, ca: ours.cert, requestCert: true } });
    const dial = (options: string) =>
      startDesk(venue, {
        options: `tls=true,tlsCert=${folder.at('desk.pem')},tlsKey=${folder.at('desk.key')},${options}`,
      });
    const trusted = `tlsCa=${folder.at('venue.pem')}`;
    await (await dial('tlsServerName=venue.test')).says('self-signed certificate');
    await (await dial(`${trusted},tlsServerName=other.test`)).says("is not cert's CN");
    expect(venue.sent).toEqual([]);
    const desk = await dial(`${trusted},tlsServerName=venue.test`);
    await desk.loggedOn();
    const id = await desk.buy();
    expect(await venue.next('D')).toMatchObject({ 11: id });
  });
});

/** Buys 2, has 1 filled, raises the order to 3, has that filled, and begins again, until it holds `target`. */
const climber = (target: number) =>
  strategyFile(`
  onStart() { this.buy({ symbol: 'ABC', quantity: 2, orderType: 'limit', price: 5 }); }
  onCallback(id) { if (id) this.cancelReplace(id, { quantity: 3 }); else this.onStart(); }
  onCancelReject({ orderId }) { this.requestCallbackAfter(10, orderId); }
  onExecutionReport({ status, orderId, position }) {
    if (status === 'rejected') this.requestCallbackAfter(10, '');
    if (status === 'partiallyFilled') this.onCallback(orderId);
    if (status === 'filled' && position < ${target}) this.onStart();
  }`);

/** The wire begins to lose orders after `lossAfter` of them. */
async function startClimb(target: number, lossAfter?: number) {
  const orders = new Map<string, ReturnType<typeof reportsOn>>();
  const answer = (message: Parsed) => {
    if (message[35] === 'D') orders.set(message[11], reportsOn(message));
    const order = orders.get(message[41] ?? message[11])!;
    if (message[35] === 'H') return [];
    if (message[35] === 'G' && orders.size === lossAfter) venue.wire.losesOrders = true;
    return message[35] === 'D' ? [order.accepted(), order.fill(1, 5)] : [order.replaced(message), order.fill(2, 5)];
  };
  const venue = await startQuickFix({ answer });
  const commands = fixBroker(venue) + startedStrategy('it', { orders: 'true' });
  const folder = tempFolder({ 'it.ts': climber(target), 'run.txt': commands });
  const counts = () => [venue.ofType('D').length, orders.size, venue.ofType('G').length, venue.rejects().length];
  return { venue, folder, commands, counts };
}

describe.skipIf(lacksQuickFix)('crashes', () => {
  /** It dies in one of its appends, before or after the batch is safe. Nothing leaves an agent after that. */
  class DoomedJournal extends MemoryJournal {
    appendsLeft = Infinity;
    storesLast = false;

    override async append(records: readonly JournalRecord[]) {
      const isLast = --this.appendsLeft === 0;
      if (!isLast || this.storesLast) await super.append(records);
      if (isLast) throw new Error('crash');
    }
  }

  test('at any point, before or after a batch is stored, no order or fill is lost or doubled', async () => {
    const { venue, folder, commands, counts } = await startClimb(90);
    const journal = new DoomedJournal();
    const random = seededRandom(8);
    const isDone = () =>
      journal.records.some(({ sink }) => sink.some(([, message]) => 'position' in message && message.position >= 90));
    let lives = 0;
    for (; !isDone(); lives++) {
      Object.assign(journal, { appendsLeft: 1 + Math.floor(random() * 9), storesLast: random() < 0.6 });
      const agent = startAgent(commands, { folder, journal });
      await until(() => journal.appendsLeft <= 0 || isDone());
      await agent.stop();
      expect(agent.stderr).not.toMatch(/too low|refusing|failed/);
      await until(() => !venue.isLoggedOn);
      await venue.settled();
    }
    const reports = journal.records.flatMap(({ sink }) =>
      sink.flatMap(([, message]) => (message.type === 'executionReport' && message.lastQuantity ? message : [])),
    );
    expect(reports.map(({ position }) => position)).toEqual(
      Array.from({ length: 30 }, (_, index) => [3 * index + 1, 3 * index + 3]).flat(),
    );
    expect(counts()).toEqual([30, 30, 30, 0]);
    expect(lives).toBeGreaterThan(10);
    // Some crash came between journaling an order and writing it.
    expect(venue.received.some((message) => message[43] === 'Y')).toBe(true);
  });

  test('a restart knows its working orders before it trades', async () => {
    const { venue, desk } = await startPair({}, { journal: new DoomedJournal() });
    const id = await desk.buy();
    const order = reportsOn(await venue.next('D'));
    venue.send(order.accepted(), order.fill(3, 5));
    await desk.steps(2);
    Object.assign(desk.journal, { appendsLeft: 1 });
    venue.send(order.fill(3, 5));
    expect(await desk.exited).toBe(1);
    const next = await startDesk(venue, { journal: desk.journal, folder: desk.folder });
    await next.loggedOn();
    expect(await next.ask('this.workingOrders()')).toMatchObject([{ orderId: id, cumulativeQuantity: 6 }]);
    await next.cancel(id);
    venue.send(order.canceled(await venue.next('F')));
    expect(await next.steps(2)).toEqual(['partiallyFilled 3@5', 'canceled']);
  });

  test('a restart does not trade on the dead connection, though a feed is up before the broker', async () => {
    const before = 'startModule;metc:mdata:bogus:single\n';
    const files = {
      'it.ts': strategyFile(
        `onStart() { this.requestMarketData('A', 'single'); } onBid() { show(this.getBrokers()[0].loggedOn); }`,
      ),
    };
    const { venue, desk } = await startPair({}, { before, files, journal: new DoomedJournal() });
    await until(() => desk.shown.includes(true));
    Object.assign(desk.journal, { appendsLeft: 1 });
    await desk.exited;
    const next = await startDesk(venue, { before, files, journal: desk.journal, folder: desk.folder });
    await until(() => next.shown.includes(true));
    expect(next.shown[0]).toBe(false);
  });

  test('a process that is killed and one that is stopped resume from the folder, which then replays', async () => {
    const { venue, folder, counts } = await startClimb(450);
    const run = () =>
      startCli(['run', 'run.txt', '--journal', 'journal', '--json'], {
        cwd: folder.path,
        env: { TICKWIRE_RUNTIME_DIR: folder.path },
      });
    for (const signal of ['SIGKILL', 'SIGTERM', 'SIGKILL'] as const) {
      const [doomed, before] = [run(), counts()[0]];
      await doomed.waitFor(() => counts()[0] >= Math.min(150, before + 5));
      await doomed.kill(signal);
    }
    const last = run();
    await last.waitFor(() => last.stderr.includes('logged on') && counts()[2] === 150);
    await venue.settled();
    expect(await last.kill('SIGTERM')).toBe(0);
    expect(last.stderr).toContain('position 450 ABC');
    expect(counts()).toEqual([150, 150, 150, 0]);
    expect((await runCli(['replay', folder.at('journal')])).code).toBe(0);
  });

  test.skipIf(lacksNats)('a standby takes the session over, with the order that the leader had lost', async () => {
    const [nats, { venue, folder, counts }] = [await startNats(), await startClimb(300, 20)];
    const run = () =>
      startCli(['run', 'run.txt', '--journal', 'nats', '--name', 'desk', ...nats.flags], {
        cwd: folder.path,
        env: { TICKWIRE_RUNTIME_DIR: folder.path },
      });
    const leader = run();
    await leader.waitFor(() => venue.wire.lost.includes('35=D'));
    const standby = run();
    await standby.waitFor(() => /stand/.test(standby.stderr));
    await leader.kill();
    venue.wire.losesOrders = false;
    await standby.waitFor(() => counts()[2] === 100);
    await venue.settled();
    expect(await standby.kill('SIGTERM')).toBe(0);
    expect(standby.stderr).toContain('position 300 ABC');
    expect(counts()).toEqual([100, 100, 100, 0]);
    expect(venue.ofType('D')[20]).toMatchObject({ 43: 'Y' });
  });
});
