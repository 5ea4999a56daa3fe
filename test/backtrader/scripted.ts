// Runs a scenario in Tickwire, as peer.py does in backtrader.
import { readFileSync } from 'node:fs';
import * as tw from 'tickwire';

export class It extends tw.SignalStrategy {
  case = JSON.parse(readFileSync(this.getParameter('case')!, 'utf8'));
  series!: tw.Series;
  ids = new Map<string, string>();
  keys = new Map<string, string>();
  result = { orders: {}, roundTrips: [], account: [], timers: {} };

  override onStart() {
    const { bars, broker, timers = [], signals = [], signalOptions = {}, sizer } = this.case;
    const sessionEnd = bars.A[0][0].length > 10 ? broker.sessionEnd : undefined;
    [this.series] = Object.keys(bars).map((symbol) =>
      this.requestBars(symbol, symbol.toLowerCase(), { sessionStart: '09:00', sessionEnd }),
    );
    const allow = (date: string) => Number(date.slice(-2)) % 2 === 1;
    for (const [data, timer] of timers.entries()) this.addTimer({ ...timer, allow: timer.allow && allow, data });
    for (const [kind, shape, period] of signals) {
      const distance = tw.indicator([this.series.close, tw.sma(this.series.close, period)], (a, b) => a - b - 0.0001);
      this.addSignal(kind, shape === 'distance' ? distance : tw.crossOver(distance, 0));
    }
    this.setSignalOptions(signalOptions);
    const sizers = {
      fixed: tw.fixedSizer,
      reversing: tw.reversingSizer,
      percent: (fraction, whole) => tw.percentSizer(fraction, { whole }),
      allIn: (whole) => tw.allInSizer({ whole }),
    };
    if (sizer) this.setSizer(sizers[sizer[0]](...sizer.slice(1)));
  }

  get bar() {
    const times = this.case.bars.A.map(([time]: string[]) =>
      Date.parse(`${time}${time.length > 10 ? '' : ' 23:59:59.999'}Z`),
    );
    return times.indexOf(this.series.time.get(0));
  }

  act(at: string) {
    const { bar } = this;
    for (const [index, { call, args, ...when }] of (this.case.actions ?? []).entries())
      if (when.bar === bar && (when.at ?? 'close') === at) this.perform(`${index}`, call, args);
  }

  perform(key: string, call: string, args) {
    if (call === 'addCash') return this.account.addCash(args.amount);
    if (call === 'cancelOrder') return void this.cancelOrder(this.ids.get(args.order)!);
    const spec = { ...args, validUntil: args.validUntil && Date.parse(args.validUntil), oco: this.ids.get(args.oco) };
    const made = this[call](spec);
    for (const [leg, order] of [made ?? []].flat().entries()) {
      const name = Array.isArray(made) ? `${key}.${leg}` : key;
      this.ids.set(name, order.orderId);
      this.keys.set(order.orderId, name);
    }
  }

  override nextOpen() {
    this.act('open');
  }

  override next() {
    const { cash, value, fundValue } = this.account;
    if (this.bar % 9 === 0) this.result.account.push([cash, value, fundValue]);
    this.act('close');
  }

  override onExecutionReport({ orderId, side, lastQuantity, lastPrice, status }: tw.ExecutionReport) {
    const log = (...entry: unknown[]) =>
      (this.result.orders[this.keys.get(orderId) ?? 'signals'] ??= []).push([this.bar, ...entry]);
    if (lastQuantity > 0) log(side === 'buy' ? lastQuantity : -lastQuantity, lastPrice);
    // backtrader tells of a cancel on the bar after the request.
    const isRequested = status === 'canceled' && this.nextAt === this.now();
    if (['canceled', 'expired', 'rejected'].includes(status)) log(status);
    if (isRequested) this.result.orders[this.keys.get(orderId)!].at(-1)[0]++;
  }

  nextAt = NaN;
  override onCashValue() {
    this.nextAt = this.now();
  }

  override onRoundTrip({ status, grossPnl, netPnl }: tw.RoundTrip) {
    if (status === 'closed') this.result.roundTrips.push([this.bar, grossPnl, netPnl]);
  }

  override onTimer({ data }: tw.BarTimer, when: number) {
    (this.result.timers[data as number] ??= []).push(`${this.bar} ${new Date(when).toISOString().slice(11, 16)}`);
  }

  override onStop() {
    console.log(`> ${JSON.stringify(this.result)}`);
  }
}
