import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { until } from '../../../support/cli.ts';
import { startDesk, startSession, stopClock } from './support/desk.ts';
import { framed, reportsOn, stamp } from './support/messages.ts';
import { startScripted } from './support/scripted.ts';

const news = (headline: string) => ({ 35: 'B', 148: headline });
const headlines = ({ shown }: { shown: { fields?: [number, string][] }[] }) =>
  shown.flatMap((message) => message?.fields?.find(([tag]) => tag === 148)?.[1] ?? []);

describe('logon and logout', () => {
  test('the Logon has the options, and a signal logs out', async () => {
    const options = 'heartbeat=45,user=ann,senderSubId=A,targetSubId=B,logonFields=8013=Y';
    const { venue, desk, logon } = await startSession({ options });
    expect(logon).toMatchObject({
      8: 'FIX.4.4',
      35: 'A',
      34: '1',
      49: 'DESK',
      56: 'VENUE',
      50: 'A',
      57: 'B',
      98: '0',
      108: '45',
      553: 'ann',
      8013: 'Y',
    });
    expect(logon[141]).toBeUndefined();
    expect(await desk.ask('this.getBrokers()')).toEqual([
      { urn: 'metc:broker:fix:venue', name: 'venue', loggedOn: true },
    ]);
    expect(await desk.stop()).toBe(0);
    expect(await venue.next()).toMatchObject({ 35: '5', 34: '2' });
    expect(desk.stderr).not.toContain('warning');
  });

  test('a password that the venue echoes reaches neither the journal nor the output', async () => {
    const venue = await startScripted({ answersLogon: false });
    const starting = startDesk(venue, { options: 'password=${SECRET}', variables: { SECRET: 'hunter2' } });
    expect(await venue.next()).toMatchObject({ 554: 'hunter2' });
    venue.send({ 35: 'A', 98: 0, 108: 30, 554: 'hunter2' });
    const desk = await starting;
    await desk.send('createDataFlow;venue;wire');
    venue.send({ 35: '5', 58: 'hunter2 has expired' });
    await until(() => venue.connections === 2 && venue.received.length === 3);
    expect(desk.stderr).toContain('the venue logged out: ******* has expired');
    expect(desk.messages('fixMessage').map(({ fields }) => new Map(fields).get(35))).toEqual(
      expect.arrayContaining(['5', 'A']),
    );
    const journaled = JSON.stringify(desk.journal, (_, value) =>
      value instanceof Uint8Array ? String(Buffer.from(value)) : value,
    );
    expect(journaled).toContain('554=*******');
    expect(journaled + desk.stdout + desk.stderr).not.toContain('hunter2');
  });

  test.each([
    [{ 35: '0' }, {}, 'The first message is not a Logon'],
    [{ 35: 'A' }, { version: 'FIX.4.2' }, 'Incorrect BeginString, expecting FIX.4.4 but received FIX.4.2'],
    [{ 35: 'A', 34: undefined }, {}, 'MsgSeqNum is missing'],
  ])('an answer of %j %j ends the attempt', async (answer, faults, cause) => {
    const venue = await startScripted({ answersLogon: false });
    const starting = startDesk(venue);
    await venue.next();
    venue.write(venue.bytes(answer, faults));
    expect(await venue.next()).toMatchObject({ 35: '5', 58: cause });
    expect(await (await starting).ask('this.getBrokers()[0].loggedOn')).toBe(false);
  });

  test('a Logon that gets no answer is tried again', async () => {
    const pass = stopClock();
    const { venue, desk } = await startSession();
    venue.answersLogon = false;
    venue.cut();
    expect(await venue.next()).toMatchObject({ 35: 'A', 34: '2' });
    venue.answersLogon = true;
    pass(10);
    await desk.loggedOn();
    expect(desk.stderr).toContain('did not answer the Logon within 10 s');
  });

  test('stopModule logs out, and startModule goes on with the numbers', async () => {
    const { venue, desk } = await startSession({ stay: true });
    await desk.send('stopModule;venue');
    await desk.send('startModule;venue');
    await desk.loggedOn();
    expect(await venue.rest()).toMatchObject([
      { 35: '5', 34: '2' },
      { 35: 'A', 34: '3' },
    ]);
  });

  test('silence gets a heartbeat, a test request, then a new connection', async () => {
    const pass = stopClock();
    const { venue, desk } = await startSession();
    pass(30);
    expect(await venue.next()).toMatchObject({ 35: '0' });
    pass(6);
    const { 112: id } = await venue.next();
    venue.send({ 35: '0', 112: id });
    expect(await venue.rest()).toEqual([]);
    pass(36);
    expect(await venue.next()).toMatchObject({ 35: '1' });
    pass(36);
    expect([await venue.next(), await venue.next()]).toMatchObject([
      { 35: '5', 58: 'No answer to a TestRequest' },
      { 35: 'A' },
    ]);
    await desk.loggedOn();
  });

  test("with a historical feed's clock, the session keeps the wall's time", async () => {
    const pass = stopClock();
    const { venue, desk } = await startSession({
      between: 'createModule;metc:mdata:bogus;old,events=10\nstartModule;old\n',
    });
    expect(await desk.ask('new Date(this.now()).getUTCFullYear()')).toBe(2024);
    pass(30);
    expect(await venue.next()).toMatchObject({ 35: '0', 52: stamp() });
    await desk.buy();
    expect(await venue.next()).toMatchObject({ 35: 'D', 52: stamp(), 60: stamp() });
  });
});

describe("gaps in the venue's numbers", () => {
  test('one request, from the next expected number; then each message once and in order', async () => {
    const { venue, desk } = await startSession();
    venue.number += 2;
    venue.send(news('c'), news('d'));
    expect(await venue.rest()).toMatchObject([{ 35: '2', 7: '2', 16: '0' }]);
    expect(headlines(desk)).toEqual([]);
    ['a', 'b', 'c', 'd'].forEach((headline, index) => venue.again(2 + index, news(headline)));
    venue.again(6, { 35: '4', 123: 'Y', 36: 7 });
    expect(await venue.rest()).toEqual([]);
    expect(headlines(desk)).toEqual(['a', 'b', 'c', 'd']);
  });

  test('a gap fill over a message that has arrived does not lose it', async () => {
    const { venue, desk } = await startSession();
    venue.number++;
    venue.send(news('kept'));
    venue.again(2, { 35: '4', 123: 'Y', 36: 4 });
    expect(await venue.rest()).toMatchObject([{ 35: '2' }]);
    expect(headlines(desk)).toEqual(['kept']);
  });

  test('a resend that does not come is asked for again', async () => {
    const pass = stopClock();
    const { venue } = await startSession();
    venue.number++;
    venue.send({ 35: '0' });
    const first = await venue.next();
    pass(30);
    expect([first, await venue.next()]).toMatchObject([
      { 35: '2', 7: '2' },
      { 35: '2', 7: '2' },
    ]);
  });

  test('after a logon, trading waits for what was missed', async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    const missed = venue.number++;
    venue.cut();
    expect([await venue.next(), await venue.next()]).toMatchObject([{ 35: 'A' }, { 35: '2', 7: `${missed}` }]);
    await desk.buy();
    venue.again(missed, order.fill(10, 5));
    await desk.loggedOn();
    expect(await desk.steps(3)).toEqual(['new', 'rejected: venue is not logged on', 'filled 10@5']);
  });

  test('a number that is too low ends the session, unless it is a possible duplicate', async () => {
    const { venue, desk } = await startSession();
    venue.again(1, news('old'));
    venue.send({ ...news('old'), 34: 1 });
    expect(await venue.next()).toMatchObject({ 35: '5', 58: 'MsgSeqNum too low, expecting 2 but received 1' });
    await desk.says('resetSequence');
    expect(headlines(desk)).toEqual([]);
  });

  test('a SequenceReset goes forward whatever its own number, and never back', async () => {
    const { venue } = await startSession();
    venue.send({ 35: '4', 34: 0, 36: 50 }, { 35: '4', 34: 0, 36: 49 });
    venue.number = 50;
    venue.send({ 35: '4', 123: 'Y', 36: 50 });
    expect(await venue.rest()).toMatchObject([
      { 35: '3', 45: '0', 373: '5' },
      { 35: '3', 45: '50', 373: '5' },
    ]);
  });
});

describe("the venue's resend requests", () => {
  test('unanswered orders go again under their numbers; all else is gap-filled', async () => {
    const pass = stopClock();
    const { venue, desk, working } = await startSession();
    await working();
    await desk.buy({ price: 6 });
    const { 9: _length, 10: _sum, ...first } = await venue.next();
    await venue.rest();
    pass(1);
    venue.send({ 35: '2', 7: 1, 16: 0 });
    expect(await venue.rest()).toMatchObject([
      { 35: '4', 34: '1', 43: 'Y', 123: 'Y', 36: '4' },
      { ...first, 34: '4', 43: 'Y', 52: stamp(), 122: first[52] },
      { 35: '4', 34: '5', 36: '6' },
    ]);
    venue.send({ 35: '2', 7: 2, 16: 3 }, { 35: '2', 7: 99, 16: 0 });
    expect(await venue.rest()).toMatchObject([
      { 35: '4', 34: '2', 36: '4' },
      { 35: '3', 371: '7' },
    ]);
  });

  test('when both sides have a gap, neither waits for the other', async () => {
    const { venue, desk } = await startSession();
    await desk.buy();
    await venue.next();
    venue.number++;
    venue.send({ 35: '2', 7: 2, 16: 0 });
    expect(await venue.rest()).toMatchObject([
      { 35: 'D', 34: '2', 43: 'Y' },
      { 35: '2', 7: '2' },
    ]);
  });

  test('an order that has just been resent does not expire at a second request', async () => {
    const pass = stopClock();
    const { venue, desk } = await startSession({ options: 'maxOrderAge=2' });
    await desk.buy();
    for (const seconds of [2, 1]) {
      pass(seconds);
      venue.send({ 35: '2', 7: 2, 16: 2 });
      expect((await venue.rest()).at(-1)).toMatchObject({ 35: 'D', 43: 'Y' });
    }
    expect(await desk.steps()).toEqual([]);
  });

  test('an expired order that the venue had after all is canceled, and its fill booked', async () => {
    const pass = stopClock();
    const { venue, desk } = await startSession({ options: 'maxOrderAge=2' });
    const id = await desk.buy();
    const order = reportsOn(await venue.next());
    pass(3);
    venue.send({ 35: '2', 7: 2, 16: 0 }, order.accepted(), order.fill(4, 5));
    expect(await venue.rest()).toMatchObject([
      { 35: '4', 36: '3' },
      { 35: 'F', 41: id },
    ]);
    expect(await desk.steps()).toEqual([expect.stringMatching(/^rejected: .*maxOrderAge/), 'rejected 4@5']);
    expect(await desk.position()).toBe(4);
  });
});

describe('resets', () => {
  test('with resetOnLogon, every Logon has the number 1', async () => {
    const { venue, desk, logon } = await startSession({ options: 'resetOnLogon=true' });
    await venue.rest();
    venue.cut();
    expect([logon, await venue.next()]).toMatchObject([
      { 34: '1', 141: 'Y' },
      { 35: 'A', 34: '1', 141: 'Y' },
    ]);
    await desk.loggedOn();
    await desk.buy();
    expect(await venue.rest()).toMatchObject([{ 35: 'D', 34: '2' }]);
  });

  test("resetAt resets at the first logon of the venue's next day", async () => {
    const pass = stopClock(Date.parse('2024-07-01T20:59:50Z'));
    const { venue, desk } = await startSession({ options: 'resetAt=17:00,zone=America/New_York' });
    const numbers: string[] = [];
    for (const seconds of [9, 1, 1]) {
      pass(seconds);
      venue.cut();
      numbers.push((await venue.next())[34]);
      await desk.loggedOn();
    }
    expect(numbers).toEqual(['2', '1', '2']);
  });

  test("the venue's own reset is confirmed once, with the number 1, and working orders are asked after", async () => {
    const { venue, working } = await startSession();
    const { id } = await working();
    venue.number = 1;
    // It answers our confirmation with yet another resetting Logon.
    venue.send({ 35: 'A', 98: 0, 108: 30, 141: 'Y' });
    expect(await venue.next()).toMatchObject({ 35: 'A', 34: '1', 141: 'Y' });
    expect(await venue.rest()).toMatchObject([{ 35: 'H', 34: '2', 11: id }]);
  });

  test('resetSequence logs out, and on again with the given numbers', async () => {
    const { venue, desk } = await startSession();
    expect((await desk.send('resetSequence;venue;7')).text).toContain('both numbers');
    expect((await desk.send('resetSequence;it')).text).toContain('not a FIX broker');
    venue.number = 90;
    await desk.send('resetSequence;venue;70;90');
    await desk.loggedOn();
    expect(await venue.rest()).toMatchObject([
      { 35: '5', 34: '2' },
      { 35: 'A', 34: '70' },
    ]);
  });
});

describe('bad input', () => {
  test.each([
    [{ sumOff: 1 }, 'CheckSum'],
    [{ lengthOff: -3 }, 'BodyLength'],
    [{ lengthOff: 5000 }, 'BodyLength'],
  ])('a fill garbled by %j is logged, asked for again and booked once', async (faults, cause) => {
    const { venue, desk, working } = await startSession();
    const fill = (await working()).fill(10, 5);
    const { number } = venue;
    venue.write(venue.bytes(fill, faults));
    venue.send({ 35: '0' });
    expect(await venue.next()).toMatchObject({ 35: '2', 7: `${number}` });
    expect(desk.stderr).toContain(`ignored a garbled message: its ${cause}`);
    venue.again(number, fill);
    expect(await desk.steps(2)).toEqual(['new', 'filled 10@5']);
  });

  test.each([
    ['35=0|52=NOW|x=1|', { 373: '0' }],
    ['35=0|', { 373: '1', 371: '52' }],
    ['35=1|52=NOW|', { 373: '1', 371: '112', 372: '1' }],
    ['35=B|52=NOW|43=Y|', { 373: '1', 371: '122' }],
    ['35=0|52=NOW|58=|', { 373: '4', 371: '58' }],
    ['35=2|52=NOW|7=one|16=0|', { 373: '6', 371: '7' }],
    ['35=*|52=NOW|', { 373: '11' }],
    ['35=1|52=NOW|112=a|112=b|', { 373: '13', 371: '112' }],
  ])('%s is rejected, and its number is used up', async (body, reject) => {
    const { venue, desk } = await startSession();
    venue.write(framed(`${body.replace('NOW', stamp())}49=VENUE|56=DESK|34=${venue.number++}|`));
    expect(await venue.rest()).toMatchObject([{ 35: '3', 45: '2', ...reject }]);
    expect(desk.stderr).toContain("rejected the venue's message 2");
  });

  test.each([
    [{ 49: 'OTHER' }, '9'],
    [{ 56: 'OTHER' }, '9'],
    [{ 52: '20240102-10:02:01' }, '10'],
    [{ 43: 'Y', 122: '20240102-10:00:01' }, '10'],
  ])('a header with %j gets a Reject and a Logout', async (header, reason) => {
    stopClock(Date.parse('2024-01-02T10:00:00Z'));
    const { venue, desk } = await startSession();
    venue.send({ ...news('no'), ...header });
    expect([await venue.next(), await venue.next()]).toMatchObject([{ 35: '3', 373: reason }, { 35: '5' }]);
    expect(headlines(desk)).toEqual([]);
  });

  test('a fill that is read too late, as after a suspension, is not lost', async () => {
    const { venue, desk, working } = await startSession();
    const fill = (await working()).fill(10, 5);
    const { number } = venue;
    venue.send({ ...fill, 52: stamp(Date.now() - 180_000) });
    await until(() => venue.received.some((message) => message[7] === `${number}`));
    venue.again(number, fill);
    expect(await desk.steps(2)).toEqual(['new', 'filled 10@5']);
  });

  test('endless garbage ends the connection', async () => {
    const { venue, desk } = await startSession();
    venue.write('8=FIX'.repeat(500));
    await desk.says('what the venue sends is not FIX');
    expect(desk.stderr.match(/garbled/g)).toHaveLength(1);
  });

  test('well-framed nonsense never fails the module', async () => {
    const { venue, desk, working } = await startSession();
    const { id } = await working({ quantity: 1e9 });
    const tag = fc.constantFrom(
      ...'6 7 11 12 13 14 16 17 19 20 31 32 37 38 39 41 43 44 45 55 58 95 96 102 103 112 122 150 354 371 372 379 380 0 x'.split(
        ' ',
      ),
    );
    const value = fc.constantFrom(id, '', ...'0 1 2 3 4 5 8 D F G H I -1 0.5 1e400 NaN a|b constructor é'.split(' '));
    const message = fc.tuple(
      fc.constantFrom(...'8888899j3120AB'.split('')),
      fc.boolean(),
      fc.array(fc.tuple(tag, value), { maxLength: 8 }),
    );
    for (const [type, isPlausible, pairs] of fc.sample(message, { seed: 8, numRuns: 1500 })) {
      const fields = new Map([
        ...(isPlausible ? Object.entries({ 11: id, 17: venue.number, 150: 'F', 39: 1, 32: 1, 31: 5 }) : []),
        ...pairs,
      ]);
      const body = [...fields].map((pair) => `${pair.join('=')}|`).join('');
      venue.write(framed(`35=${type}|49=VENUE|56=DESK|34=${venue.number++}|52=${stamp()}|${body}`));
    }
    expect((await venue.rest()).length).toBeGreaterThan(250);
    expect(await desk.ask('[this.account.cash, this.account.value].every(Number.isFinite)')).toBe(true);
    expect([await desk.stop(), venue.connections]).toEqual([0, 1]);
  });
});
