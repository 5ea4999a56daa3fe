import { describe, expect, test } from 'vitest';
import { MemoryJournal } from '../../../../platform/journal/journal.ts';
import { runAgent } from '../../../support/agent.ts';
import { runCli } from '../../../support/cli.ts';
import { started } from '../../../support/commands.ts';
import { tempFolder } from '../../../support/folder.ts';
import { fixBroker, startSession, stopClock } from './support/desk.ts';
import { reportsOn } from './support/messages.ts';

describe('what cannot be sent as it is', () => {
  test.each([
    [{ orderType: 'stopTrail', price: undefined, trailAmount: 1 }, 'a trailing stop'],
    [{ oco: 'T-9' }, 'oco group'],
    [{ timeInForce: 'day', validUntil: 2e12 }, 'validUntil together with the timeInForce day'],
    [{ validUntil: 8e15 }, 'after 9999'],
    [{ symbol: 'ABC\x0154=2' }, 'field 55 cannot hold the separator'],
  ])('%j is rejected with the reason', async (spec, reason) => {
    const { venue, desk } = await startSession();
    await desk.buy(spec);
    expect(await desk.steps()).toEqual([expect.stringMatching(`^rejected: .*${reason}`)]);
    expect(await venue.rest()).toEqual([]);
  });

  test("a bracket's entry does not go out without its exits", async () => {
    const { venue, desk } = await startSession();
    await desk.act(`this.buyBracket({ symbol: 'ABC', quantity: 1, price: 5, stopLoss: 4, takeProfit: 6 })`);
    expect(await desk.steps()).toEqual(Array(3).fill(expect.stringMatching(/^rejected: .*bracket/)));
    expect(await venue.rest()).toEqual([]);
  });
});

describe('reports', () => {
  test('a fill is told apart by its ExecID', async () => {
    const { venue, desk, working } = await startSession();
    const [order, other] = [await working(), await working()];
    const fill = order.fill(3, 5);
    venue.send(fill, { ...fill, 97: 'Y' }, order.fill(3, 5), fill, other.fill(1, 5, { 17: fill[17] }));
    await venue.rest();
    expect(await desk.position()).toBe(7);
  });

  test('a fill after the cancel is booked, and the order stays closed', async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    await desk.cancel(order.id);
    const fill = order.fill(3, 5);
    venue.send(order.canceled(await venue.next()), fill, order.accepted(), order.status());
    expect(await venue.rest()).toMatchObject([{ 35: 'H' }]);
    expect(await desk.steps()).toEqual(['new', 'canceled', 'canceled 3@5']);
    expect([await desk.position(), await desk.ask('this.workingOrders()')]).toEqual([3, []]);
  });

  test('a cancel reject that says "filled" does not hide the fill behind it', async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    await desk.cancel(order.id);
    const fill = order.fill(10, 5);
    venue.send(order.refusal(await venue.next(), { 102: 0 }), fill);
    expect(await desk.steps(3)).toEqual(['new', 'cancelReject: too late to cancel', 'filled 10@5']);
  });

  test('commissions are booked by their type, and mult is per symbol', async () => {
    const { venue, desk, working } = await startSession({ options: 'cash=1000,ABC.mult=2' });
    const order = await working();
    venue.send(
      order.fill(2, 5, { 12: 1.5 }),
      order.fill(2, 5, { 12: 0.1, 13: 1 }),
      order.fill(2, 6, { 12: 0.01, 13: 2 }),
    );
    await desk.steps(4);
    expect(desk.messages('executionReport').map(({ commission }) => commission)).toEqual([0, 1.5, 0.2, 0.24]);
    // Four of the six were bought a point below the last price, at 2 a point.
    expect(await desk.ask('this.account.value')).toBe(1006.06);
  });

  test.each([
    ['FIX.4.4', { 150: 'H' }, { 150: 'G' }],
    ['FIX.4.2', { 150: '1', 20: '1' }, { 150: '1', 20: '2' }],
  ])('in %s, a fill that is taken back or corrected is not another fill', async (version, bust, correction) => {
    const { venue, desk, working } = await startSession({ version });
    const order = await working();
    const [first, second] = [order.fill(3, 5), order.fill(4, 5)];
    const busted = { ...first, ...bust, 17: 'X1', 19: first[17] };
    venue.send(first, second, busted, busted, { ...second, ...correction, 17: 'X2', 19: second[17], 32: 2, 31: 4.5 });
    await venue.rest();
    expect(desk.shown.filter(({ type }) => type === 'fixMessage')).toHaveLength(2);
    expect([await desk.position(), await desk.ask('this.account.cash')]).toEqual([2, -9]);
    expect(desk.stderr).toContain('the position is now 2');
  });

  test('the venue ends or changes orders unasked', async () => {
    const { venue, desk, working } = await startSession();
    const [day, lasting, ioc] = [
      await working({ timeInForce: 'day' }),
      await working(),
      await working({ timeInForce: 'ioc' }),
    ];
    venue.send(day.report('3', '3'), lasting.report('3', '3'), ioc.fill(2, 5, { 39: '4' }));
    venue.send(lasting.report('D', '0', { 38: 20, 44: 2.5, 58: 'split' }), {
      ...lasting.canceled(),
      11: undefined,
      58: 'halted',
    });
    expect((await desk.steps(8)).slice(3)).toEqual([
      'expired: done for the day',
      'partiallyFilled 2@5',
      'canceled',
      'replaced: split',
      'canceled: halted',
    ]);
  });

  test("a report on an unknown order is logged, answered with Don't Know Trade, and not booked", async () => {
    const { venue, desk } = await startSession();
    const fill = reportsOn({ 11: 'other', 55: 'ABC', 54: '1', 38: '10' }).fill(10, 5);
    venue.send(fill);
    expect(await venue.rest()).toMatchObject([{ 35: 'Q', 17: fill[17], 37: 'Vother', 127: 'D', 32: '10' }]);
    expect(desk.stderr).toContain('unknown order "other"');
    expect([await desk.steps(), await desk.position()]).toEqual([[], 0]);
  });

  test("a fill that cannot be read is rejected, and made good from the order's status", async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    venue.send(order.fill(2, 5), order.fill(4, 8, { 31: 'eight' }));
    expect(await venue.rest()).toMatchObject([
      { 35: '3', 371: '31' },
      { 35: 'H', 11: order.id },
    ]);
    venue.send(order.status(), order.status(), order.report('F', '1', { 32: 4, 31: 8 }), order.fill(4, 5));
    expect(await desk.steps(4)).toEqual(['new', 'partiallyFilled 2@5', 'partiallyFilled 4@8', 'filled 4@5']);
  });

  test('a Reject or a BusinessMessageReject rejects the order or the request that it names', async () => {
    const { venue, desk, working } = await startSession();
    const { id } = await working();
    await desk.cancel(id);
    await desk.buy();
    await desk.buy();
    const [cancel, first, second] = await venue.rest();
    venue.send(
      { 35: 'j', 45: cancel[34], 372: 'F', 380: 3 },
      { 35: '3', 45: first[34], 373: 1, 371: 1 },
      { 35: 'j', 372: 'D', 379: second[11], 380: 2 },
    );
    expect(await desk.steps(4)).toEqual([
      'new',
      'cancelReject: unsupported message type',
      'rejected: required tag missing (tag 1)',
      'rejected: unknown security',
    ]);
  });

  test('a resent order that the venue calls a duplicate is asked after, not reported rejected', async () => {
    const { venue, desk } = await startSession();
    await desk.buy();
    const order = reportsOn(await venue.next());
    venue.send({ 35: '2', 7: 2, 16: 0 }, order.report('8', '8', { 103: 6 }));
    expect(await venue.rest()).toMatchObject([{ 35: 'D' }, { 35: 'H' }]);
    venue.send(order.status());
    expect(await desk.steps(1)).toEqual(['new']);
  });

  test('an order that is still unanswered a while after a logon is asked after', async () => {
    const pass = stopClock();
    const { venue, desk } = await startSession();
    await desk.buy();
    const order = reportsOn(await venue.next());
    venue.cut();
    await venue.next();
    await desk.loggedOn();
    pass(5);
    await desk.act('');
    expect(await venue.next()).toMatchObject({ 35: 'H' });
    venue.send(order.report('I', '8', { 103: 5 }));
    expect(await desk.steps(1)).toEqual(['rejected: unknown order']);
  });
});

describe('cancels and replaces', () => {
  test('they go one at a time, each naming the last that the venue took', async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    for (const price of [6, 7, 8]) await desk.replace(order.id, { price });
    const [first, ...others] = await venue.rest();
    expect(others).toEqual([]);
    venue.send(order.replaced(first));
    const second = await venue.next();
    venue.send(order.refusal(second, { 58: 'no' }));
    const third = await venue.next();
    expect([first, second, third]).toMatchObject([
      { 41: order.id, 44: '6' },
      { 41: first[11], 44: '7' },
      { 41: first[11], 44: '8' },
    ]);
    venue.send(order.replaced(third));
    expect(await desk.steps(4)).toEqual(['new', 'replaced', 'cancelReject: no', 'replaced']);
    expect(await desk.ask('this.workingOrders()')).toMatchObject([{ orderId: order.id, price: 8 }]);
  });

  test('a cancel overtakes waiting replaces, and waits only so long for an unanswered one', async () => {
    const pass = stopClock();
    const { venue, desk, working } = await startSession();
    const { id } = await working();
    for (const price of [6, 7]) await desk.replace(id, { price });
    await desk.cancel(id);
    expect(await venue.rest()).toMatchObject([{ 35: 'G' }]);
    pass(5);
    await desk.act('');
    expect(await venue.next()).toMatchObject({ 35: 'F', 41: id });
    expect(await desk.steps()).toEqual(['new', expect.stringContaining('has taken its place')]);
  });

  test('a replace to no more than has filled meanwhile ends the order', async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    await desk.replace(order.id, { quantity: 4 });
    venue.send(order.fill(4, 5), order.replaced(await venue.next()));
    expect((await desk.steps(4)).at(-1)).toBe('canceled: the venue has nothing left of it');
  });

  test('a cancel that a reset has swallowed goes again', async () => {
    const { venue, desk, working } = await startSession({ options: 'resetOnLogon=true' });
    const { id } = await working();
    await desk.cancel(id);
    const cancel = await venue.next();
    venue.cut();
    await venue.next();
    expect(await venue.rest()).toMatchObject([{ 35: 'H' }, { 35: 'F', 11: cancel[11] }]);
  });

  test.each([
    [false, 'rejected: unknown order'],
    [true, 'canceled: unknown order'],
  ])('after a reset, a cancel that finds no order ends it (accepted before: %s)', async (wasAccepted, end) => {
    const { venue, desk } = await startSession({ options: 'resetOnLogon=true' });
    const id = await desk.buy();
    const order = reportsOn(await venue.next());
    if (wasAccepted) venue.send(order.accepted());
    await venue.rest();
    venue.cut();
    await venue.next();
    venue.send({ 35: 'j', 45: (await venue.next())[34], 372: 'H', 380: 3 });
    await desk.says('does not tell how');
    await desk.cancel(id);
    venue.send(order.refusal(await venue.next(), { 102: 1 }));
    await venue.rest();
    expect((await desk.steps()).slice(-2)).toEqual(['cancelReject: unknown order', end]);
    expect(desk.stderr.includes('check there whether it has filled')).toBe(wasAccepted);
  });

  test('the kill switch of a gate cancels at the venue', async () => {
    const between = started('risk:limits:gate', 'broker=venue');
    const { venue, desk, working } = await startSession({ between, orders: 'gate' });
    const order = await working();
    await desk.send('killSwitch;gate;on');
    venue.send(order.canceled(await venue.next()));
    expect(await desk.steps(2)).toEqual(['new', 'canceled']);
  });
});

describe('markShort', () => {
  test('marks a sale of more than is held and free, and its requests repeat the side', async () => {
    const { venue, desk, working } = await startSession({ options: 'markShort=true' });
    const sell = async (quantity: number) => {
      await desk.act(`this.sell({ symbol: 'ABC', quantity: ${quantity}, orderType: 'limit', price: 9 })`);
      return venue.next();
    };
    venue.send((await working()).fill(10, 5));
    await desk.steps(2);
    const [long, rest, short] = [await sell(6), await sell(4), await sell(1)];
    expect([long[54], rest[54], short[54]]).toEqual(['2', '2', '5']);
    await desk.replace(long[11], { quantity: 7 });
    expect((await desk.steps(3)).at(-1)).toMatch('cancelReject: it would become a short sale');
    await desk.replace(long[11], { price: 8 });
    await desk.replace(short[11], { quantity: 2 });
    await desk.cancel(rest[11]);
    expect(await venue.rest()).toMatchObject([
      { 35: 'G', 54: '2' },
      { 35: 'G', 54: '5' },
      { 35: 'F', 54: '2' },
    ]);
  });
});

describe('sendMessage', () => {
  const RAW_ORDER = '35=D|11=mine|55=ABC|54=5|38=10|40=P|18=M';

  test('a raw order is booked, also under the id of a raw replace, and its id is not used twice', async () => {
    const { venue, desk } = await startSession();
    await desk.act(`this.sendMessage('${RAW_ORDER}')`);
    const order = reportsOn(await venue.next());
    venue.send(order.accepted(), order.fill(3, 5));
    await desk.steps(2);
    await desk.act(`this.sendMessage('${RAW_ORDER}')`);
    expect(desk.stderr).toMatch('the ClOrdID "mine" has been used already');
    await desk.act(`this.sendMessage('35=G|41=mine|11=more|55=ABC|54=5|38=12|40=P')`);
    venue.send(order.replaced(await venue.next()), order.fill(9, 6));
    expect(await desk.steps(4)).toEqual(['new', 'partiallyFilled 3@5', 'replaced: changed by the venue', 'filled 9@6']);
    expect(desk.shown.map(({ type }) => type)).toEqual(Array(4).fill('fixMessage'));
    expect(await desk.position()).toBe(-12);
  });

  test("a raw replace of one of the strategy's own orders is followed", async () => {
    const { venue, desk, working } = await startSession();
    const order = await working();
    await desk.act(`this.sendMessage('35=G|41=${order.id}|11=iceberg|55=ABC|54=1|38=10|40=2|44=5|111=1')`);
    venue.send(order.replaced(await venue.next()), order.fill(1, 5));
    expect(await desk.steps(2)).toEqual(['new', 'partiallyFilled 1@5']);
    await desk.cancel(order.id);
    expect(await venue.next()).toMatchObject({ 35: 'F', 41: 'iceberg' });
  });

  test('a raw order that names the broker does not get round its gate', async () => {
    const { venue, desk } = await startSession({
      between: started('risk:limits:gate', 'broker=venue'),
      orders: 'gate',
    });
    await desk.act(`for (const raw of ['${RAW_ORDER}', '35=g|263=0']) this.sendMessage(raw, this.getBrokers()[0])`);
    expect(desk.stderr).toMatch('35=D was not sent');
    expect(await venue.rest()).toMatchObject([{ 35: 'g' }]);
  });

  test('a raw order that comes to nothing is reported rejected, and one that cannot be booked is warned of', async () => {
    const { venue, desk } = await startSession();
    await desk.act(`this.sendMessage('${RAW_ORDER}')`);
    venue.send({ 35: '3', 45: (await venue.next())[34], 58: 'no pegs' });
    await desk.steps(1);
    await desk.act(`this.sendMessage('${RAW_ORDER.replace('mine', 'next')}|34=1')`);
    expect(await desk.steps()).toEqual(['rejected: no pegs', expect.stringMatching('^rejected: the field 34')]);
    await desk.act(`this.sendMessage('35=D|11=cash|55=ABC|54=1|152=500|40=1')`);
    expect(desk.stderr).toMatch('not booked without its fields');
    expect(await venue.rest()).toMatchObject([{ 11: 'cash' }]);
  });

  test("fields keep their order behind the header's, and the answer comes to onOther", async () => {
    const { venue, desk } = await startSession();
    await desk.send('createDataFlow;venue;wire');
    await desk.act(`this.sendMessage('11=mine|35=D|453=2|448=a|448=b|115=CLIENT')`);
    expect(
      desk
        .messages('fixMessage')
        .at(-1)
        .fields.map(([tag]: number[]) => tag),
    ).toEqual([35, 49, 56, 34, 52, 115, 11, 453, 448, 448]);
    venue.send({ 35: '2', 7: 2, 16: 0 }, reportsOn(await venue.next()).accepted());
    expect(await venue.rest()).toMatchObject([{ 35: 'D', 11: 'mine', 43: 'Y' }]);
    expect(desk.shown).toMatchObject([
      { type: 'fixMessage', source: 'metc:broker:fix:venue', fields: expect.arrayContaining([[11, 'mine']]) },
    ]);
  });

  test.each([
    [`{ 58: 'hi' }`, 'no MsgType'],
    [`{ 35: '4', 36: 1 }`, 'only the session itself'],
    [`{ 35: 'B', 34: 1 }`, 'field 34 is filled in by the session'],
    [`'35=B|35=D'`, 'field 35 is filled in'],
    [`{ 35: 'B', 58: 'a\\x0154=2' }`, 'separator'],
    [`{ 35: 'B', 58: 'a'.repeat(300_000) }`, 'over 262,144 bytes'],
  ])('%s is refused', async (fields, cause) => {
    const { venue, desk } = await startSession();
    await desk.act(`this.sendMessage(${fields})`);
    expect(desk.stderr).toMatch(new RegExp(`sendMessage failed: .*${cause}`));
    expect(await venue.rest()).toEqual([]);
  });
});

describe('options', () => {
  const NOWHERE = { port: 1, version: '4.4' };
  const [CREATE] = fixBroker(NOWHERE, '').split('\n');

  test('without a journal the agent refuses to start', async () => {
    const { code, stderr } = await runCli(['run', tempFolder().write('run.txt', CREATE)]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('needs a journal')]);
  });

  test.each([
    [CREATE.replace('4.4', 'FIX.5.0'), 'neither FIX.4.2 nor FIX.4.4'],
    [`${CREATE}password=open`, 'is a secret'],
    [`${CREATE}account=a\x01b`, 'option account: cannot hold the separator'],
    [`${CREATE}orderFields=44=1`, 'the field 44 is filled in'],
    [`${CREATE}logonFields=name=1`, "is not a tag's number"],
    [`${CREATE}resetAt=5pm`, 'not a time of day'],
    [`${CREATE}tlsCa=notes.txt`, 'need tls=true'],
    [`${CREATE}tls=true,tlsCa=notes.txt\nstartModule;venue`, 'notes.txt is not a PEM file'],
    [`${CREATE}password=\${SPLIT}\nstartModule;venue`, 'field 554 cannot hold the separator'],
  ])('%#: a wrong one is named', async (commands, cause) => {
    const options = { journal: new MemoryJournal(), files: { 'notes.txt': 'hello' }, variables: { SPLIT: 'a\x01b' } };
    const { code, stderr } = await runAgent(commands, options);
    expect(code).toBe(1);
    expect(stderr).toMatch(new RegExp(`run.txt:\\d: .*${cause}`));
  });
});
