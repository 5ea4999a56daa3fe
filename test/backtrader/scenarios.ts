// Seeded scenarios that both backtrader and Tickwire can run. They steer clear of the deliberate differences.
import { seededRandom, seedOf } from '../../platform/kernel/random.ts';

type Options = Record<string, string | number | boolean>;

const DAY = 86_400_000;
const BARS_A_DAY = 8;

function dice(name: string) {
  const random = seededRandom(seedOf(name));
  const between = (low: number, high: number, decimals = 0) =>
    Number((low + random() * (high - low)).toFixed(decimals));
  const chance = (share: number) => random() < share;
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)];
  const some = (share: number, fields: object) => (chance(share) ? fields : {});
  return { between, chance, pick, some };
}
type Dice = ReturnType<typeof dice>;

/** Weekdays with holidays among them; by the hour, from 10:00 to 17:00. */
function barTimes({ between, chance }: Dice, count: number, isDaily: boolean) {
  const times: string[] = [];
  for (let day = Date.UTC(2021, 0, between(1, 360)); times.length < count; day += DAY) {
    if ([0, 6].includes(new Date(day).getUTCDay()) || chance(0.1)) continue;
    const date = new Date(day).toISOString().slice(0, 10);
    times.push(...(isDaily ? [date] : Array.from({ length: BARS_A_DAY }, (_, hour) => `${date} ${10 + hour}:00:00`)));
  }
  return times;
}

function walk({ between }: Dice, times: string[]) {
  let close = 100;
  return times.map((time) => {
    const open = between(close - 0.7, close + 0.7, 2);
    close = between(open - 1.5, open + 1.5, 2);
    const high = between(Math.max(open, close), Math.max(open, close) + 1, 2);
    const low = between(Math.min(open, close) - 1, Math.min(open, close), 2);
    return [time, open, high, low, close, between(0, 400)] as const;
  });
}

function scheme({ between, pick, some }: Dice): Options {
  return pick<object>(
    {},
    { commission: 0.002, ...some(0.4, { leverage: pick(2, 3) }) },
    { commission: 0.1, commType: 'percent', percAbs: false, stockLike: true },
    { commission: 0.03, commType: 'fixed', stockLike: true },
    { interest: between(0.02, 0.3, 2), ...some(0.5, { interestLong: true }) },
    { commission: 2, margin: 150, mult: 5 },
    { commission: 0.0005, commType: 'percent', margin: 120, mult: 2 },
  );
}

function brokerOptions(roll: Dice, isDaily: boolean): Options {
  const { between, pick, some, chance } = roll;
  const slip = { slipOpen: chance(0.6), slipMatch: chance(0.6), slipLimit: chance(0.6), slipOut: chance(0.3) };
  return {
    ...scheme(roll),
    ...some(0.5, { ...slip, ...pick<object>({ slipPerc: 0.00413 }, { slipFixed: 0.3013 }) }),
    ...some(0.3, {
      ...pick<object>(
        { filler: 'fixedSize', fillerSize: between(5, 30) },
        { filler: 'barPercent', fillerPercent: 12.5 },
        { filler: 'barPointPercent', fillerPercent: 50, fillerMinMove: 0.3701 },
      ),
    }),
    ...pick<object>({}, {}, { coc: true }, { coo: true }),
    ...some(0.25, { checkSubmit: false }),
    ...some(0.25, { shortCash: false }),
    ...some(0.25, { int2pnl: false }),
    ...some(0.25, { fundMode: true, fundStartVal: 10 }),
    ...(!isDaily && some(0.5, { sessionEnd: pick('17:00', '15:00'), eosBar: true })),
  };
}

function orderTerms({ between, pick }: Dice, sign: number, close: number, mayClose: boolean) {
  // The odd last digits keep prices off the bars' own, where float dust decides in backtrader.
  const near = (low: number, high: number) => Number((close + sign * between(low, high, 2) + 0.0013).toFixed(4));
  const trail = () => pick<object>({ trailAmount: between(0.5, 3, 2) + 0.0017 }, { trailPercent: 0.01713 });
  return pick<() => object>(
    () => ({}),
    () => (mayClose ? { orderType: 'close' } : {}),
    () => ({ orderType: 'limit', price: near(-2, 0.5) }),
    () => ({ orderType: 'stop', stopPrice: near(-0.5, 2) }),
    () => ({ orderType: 'stopLimit', stopPrice: near(0, 1.5), price: near(-0.5, 2) }),
    () => ({ orderType: 'stopTrail', ...trail() }),
    () => ({ orderType: 'stopTrailLimit', ...trail(), limitOffset: between(-0.5, 0.5, 2) }),
  )();
}

function orders(roll: Dice) {
  const { between, pick, chance } = roll;
  const isDaily = chance(0.65);
  const times = barTimes(roll, 64, isDaily);
  const symbols = chance(0.3) ? ['A', 'B'] : ['A'];
  const bars = Object.fromEntries(symbols.map((symbol) => [symbol, walk(roll, times)]));
  // backtrader counts a rejected order against the next, so with little cash they go one at a time.
  const isTight = chance(0.35);
  const broker: Options = { cash: isTight ? 6000 : 1_000_000, ...brokerOptions(roll, isDaily) };
  if (symbols.length > 1) for (const [name, value] of Object.entries(scheme(roll))) broker[`B.${name}`] = value;
  const actions: { bar: number; at?: string; call: string; args: object }[] = [];
  const placed: string[] = [];
  for (let bar = 1; bar < times.length; bar += between(1, 5)) {
    const symbol = pick(...symbols);
    const close = bars[symbol][bar][4];
    const [side, sign] = pick(['buy', 1] as const, ['sell', -1] as const);
    const hour = 10 + (bar % BARS_A_DAY);
    const mayClose = isDaily || (!broker.filler && hour < (broker.sessionEnd === '15:00' ? 15 : 17));
    const lastDay = times[Math.min(bar + between(1, 9), times.length - 1)].slice(0, 10);
    const validity = pick<object>(
      {},
      {},
      { validUntil: `${lastDay}T12:30:00Z` },
      isDaily ? {} : { timeInForce: 'day' },
    );
    const base = { symbol, quantity: between(5, 50) };
    const add = (call: string, args: object, at?: string) => actions.push({ bar, call, args, ...(at && { at }) }) - 1;
    const order = () => ({ ...base, ...validity, ...orderTerms(roll, sign, close, mayClose) });
    const kind = pick('one', 'one', 'one', 'one', 'oco', 'bracket', 'cancel', 'target', 'cash', 'close', 'open');
    if (kind === 'cancel' && placed.length > 0 && bar < times.length - 1)
      add('cancelOrder', { order: pick(...placed.slice(-3)) });
    else if (kind === 'cash') add('addCash', { amount: pick(-500, 2000) });
    else if (kind === 'close') add('close', { symbol });
    else if (kind === 'open' && broker.coo) add(side, base, 'open');
    else if (kind === 'target') {
      const target = between(-0.9, 0.9, 3);
      const amounts = { Size: Math.round(target * 50), Value: target * 5000, Percent: isTight ? target : target / 200 };
      // backtrader takes a short position for a long one unless it is a stock's, with shortCash.
      const isSound = broker.shortCash !== false && !broker[symbol === 'B' ? 'B.margin' : 'margin'] && !broker.margin;
      const unit = (isSound || actions.length < 1 ? pick('Size', 'Value', 'Percent') : 'Size') as keyof typeof amounts;
      add(`orderTarget${unit}`, { symbol, target: amounts[unit] });
    } else if (kind === 'oco' && !isTight) {
      const first = add(side, order());
      placed.push(`${first}`, `${add(side, { ...order(), oco: `${first}` })}`);
    } else if (kind === 'bracket' && !isTight) {
      const at = (distance: number) => Number((close + sign * distance + 0.0013).toFixed(4));
      const prices = {
        price: at(-between(0, 1, 2)),
        stopLoss: at(-between(1, 3, 2)),
        takeProfit: at(between(0, 2, 2)),
      };
      const until = 'validUntil' in validity ? validity : {};
      placed.push(`${add(`${side}Bracket`, { ...base, ...until, ...prices })}.${pick(0, 1, 2)}`);
    } else placed.push(`${add(side, order())}`);
  }
  return { bars, broker, actions };
}

function timers(roll: Dice) {
  const { between, pick, some, chance } = roll;
  // backtrader loses its way in a list of several days.
  const days = (most: number) => [between(1, most)];
  const timer = () => ({
    when: pick('sessionStart', 'sessionEnd', `${between(10, 17)}:${pick('00', '20')}`),
    ...some(0.3, { offsetMs: pick(-90, -25) * 60_000 }),
    ...some(0.4, { repeatMs: pick(25, 60, 150) * 60_000 }),
    ...pick<object>(
      {},
      { weekdays: days(7), ...some(0.6, { weekCarry: true }) },
      { monthdays: days(31), ...some(0.4, { monthCarry: false }) },
      { monthdays: [pick(1, 31)] },
      { monthdays: days(31), weekdays: days(5) },
    ),
    ...some(0.2, { allow: 'oddDays' }),
    ...some(0.3, { cheat: true }),
  });
  const bars = { A: walk(roll, barTimes(roll, 96, chance(0.6))) };
  return { bars, broker: { sessionEnd: '17:00' }, timers: [timer(), timer(), timer()] };
}

function signals(roll: Dice) {
  const { between, pick, chance } = roll;
  const sizer = pick<(string | number | boolean)[]>(
    ['fixed', 3, 1],
    ['fixed', 10, 3],
    ['reversing', 4],
    ['percent', 0.2, false],
    ['percent', 0.3, true],
    ['allIn', true],
  );
  const kinds = ['longShort', 'long', 'short', 'longExit', 'shortExit', 'long'].filter(() => chance(0.4));
  const concurrent = chance(0.3);
  // backtrader does not wait for an order that only closes, so a filler needs signals that always reverse.
  const isSlow = concurrent ? chance(0.5) : sizer[0] === 'fixed' && chance(0.5);
  const accumulate = sizer[0] !== 'percent' && (concurrent || !isSlow) && chance(0.4);
  if (isSlow && !concurrent) kinds.splice(0, kinds.length, 'longShort');
  return {
    bars: { A: walk(roll, barTimes(roll, 64, true)) },
    broker: { cash: 10_000, checkSubmit: false, ...(isSlow && { filler: 'fixedSize', fillerSize: 2 }) },
    sizer,
    signals: kinds.map((kind) => [kind, pick('distance', 'crossing'), between(2, 9)]),
    signalOptions: { accumulate, concurrent },
  };
}

const KINDS = { orders, timers, signals };

/** `name` is a kind and a seed, as in `orders 7`. */
export function scenario(name: string): { bars: Record<string, readonly (readonly unknown[])[]>; broker: object } {
  return KINDS[name.split(' ')[0] as keyof typeof KINDS](dice(name));
}
