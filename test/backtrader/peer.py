"""Runs scenarios in backtrader, through its documented calls: a JSON list in, a JSON list of results out."""
import datetime as dt
import json
import os
import sys
import tempfile

import backtrader as bt

TYPES = dict(market='Market', close='Close', limit='Limit', stop='Stop', stopLimit='StopLimit',
             stopTrail='StopTrail', stopTrailLimit='StopTrailLimit')
SIGNALS = dict(longShort=bt.SIGNAL_LONGSHORT, long=bt.SIGNAL_LONG, short=bt.SIGNAL_SHORT,
               longExit=bt.SIGNAL_LONGEXIT, shortExit=bt.SIGNAL_SHORTEXIT)
ENDS = {bt.Order.Canceled: 'canceled', bt.Order.Expired: 'expired', bt.Order.Margin: 'rejected', bt.Order.Rejected: 'rejected'}


def rounded(*values):
    return [round(value, 6) + 0 for value in values]


def order_arguments(args, sign, data, orders):
    kind = args.get('orderType', 'market')
    given = dict(size=args.get('quantity'), exectype=getattr(bt.Order, TYPES[kind]),
                 price=args.get('stopPrice', args.get('price')), oco=orders.get(args.get('oco')),
                 trailamount=args.get('trailAmount'), trailpercent=args.get('trailPercent'))
    if kind == 'stopLimit':
        given['plimit'] = args['price']
    if kind == 'stopTrailLimit':
        given.update(price=data.close[0], plimit=data.close[0] + sign * args['limitOffset'])
    if 'validUntil' in args:
        given['valid'] = dt.datetime.fromisoformat(args['validUntil'][:-1])
    if args.get('timeInForce') == 'day':
        given['valid'] = bt.Order.DAY
    return given


def make_strategy(case, result):
    class Scripted(bt.SignalStrategy if 'signals' in case else bt.Strategy):
        def __init__(self):
            self.orders, self.keys, self.seen = {}, {}, {}
            for index, timer in enumerate(case.get('timers', [])):
                sessions = dict(sessionStart=bt.timer.SESSION_START, sessionEnd=bt.timer.SESSION_END)
                self.add_timer(
                    sessions.get(timer['when']) or dt.time.fromisoformat(timer['when']),
                    offset=dt.timedelta(milliseconds=timer.get('offsetMs', 0)),
                    repeat=dt.timedelta(milliseconds=timer.get('repeatMs', 0)),
                    weekdays=timer.get('weekdays', []), weekcarry=timer.get('weekCarry', False),
                    monthdays=timer.get('monthdays', []), monthcarry=timer.get('monthCarry', True),
                    allow=(lambda date: date.day % 2 == 1) if 'allow' in timer else None,
                    cheat=timer.get('cheat', False), index=index)
            for kind, shape, period in case.get('signals', []):
                average = bt.ind.SMA(period=period)
                line = self.data.close - average - 0.0001 if shape == 'distance' else bt.ind.CrossOver(self.data.close, average + 0.0001)
                self.signal_add(SIGNALS[kind], line)

        def bar(self):
            return len(self.data) - 1

        def act(self, at):
            for index, action in enumerate(case.get('actions', [])):
                if action['bar'] == self.bar() and action.get('at', 'close') == at:
                    self.perform(str(index), action['call'], action['args'])

        def perform(self, key, call, args):
            if call == 'addCash':
                return self.broker.add_cash(args['amount'])
            if call == 'cancelOrder':
                return self.cancel(self.orders[args['order']])
            data = self.getdatabyname(args['symbol'])
            if call == 'close':
                made = {key: self.close(data)}
            elif call.startswith('orderTarget'):
                made = {key: getattr(self, 'order_target_' + call[11:].lower())(data, target=args['target'])}
            elif call.endswith('Bracket'):
                given = order_arguments(args, 0, data, {})
                legs = getattr(self, call[:-7] + '_bracket')(
                    data, size=given['size'], price=args['price'], valid=given.get('valid'),
                    stopprice=args['stopLoss'], stopargs=dict(valid=None), limitprice=args['takeProfit'], limitargs=dict(valid=None))
                made = {f'{key}.{leg}': order for leg, order in enumerate(legs)}
            else:
                made = {key: getattr(self, call)(data, **order_arguments(args, 1 if call == 'buy' else -1, data, self.orders))}
            for name, order in made.items():
                if order is not None:
                    self.orders[name], self.keys[order.ref] = order, name

        def next_open(self):
            self.act('open')

        def next(self):
            if self.bar() % 9 == 0:
                result['account'].append(rounded(self.broker.getcash(), self.broker.getvalue(), self.broker.fundvalue))
            self.act('close')

        def notify_order(self, order):
            log = lambda *entry: result['orders'].setdefault(self.keys.get(order.ref, 'signals'), []).append([self.bar(), *entry])
            bits = list(order.executed.exbits) if order.status not in (order.Submitted, order.Accepted) else []
            for bit in bits[self.seen.get(order.ref, 0):]:
                if bit.size:
                    log(*rounded(bit.size, bit.price))
            self.seen[order.ref] = max(len(bits), self.seen.get(order.ref, 0))
            if order.status in ENDS:
                log(ENDS[order.status])

        def notify_trade(self, trade):
            if trade.isclosed:
                result['roundTrips'].append([self.bar(), *rounded(trade.pnl, trade.pnlcomm)])

        def notify_timer(self, timer, when, index):
            result['timers'].setdefault(index, []).append(f'{self.bar()} {when:%H:%M}')

    return Scripted


def set_up_broker(broker, options, symbols):
    for prefix, name in [('', None)] + [(symbol + '.', symbol) for symbol in symbols]:
        scheme = {key.lower(): options[prefix + key] for key in
                  'commission margin mult commType percAbs stockLike interest interestLong leverage'.split() if prefix + key in options}
        if 'commtype' in scheme:
            scheme['commtype'] = bt.CommInfoBase.COMM_PERC if scheme['commtype'] == 'percent' else bt.CommInfoBase.COMM_FIXED
        if 'interestlong' in scheme:
            scheme['interest_long'] = scheme.pop('interestlong')
        if scheme:
            broker.setcommission(name=name, **scheme)
    for key in 'cash checkSubmit eosBar coc coo int2pnl shortCash fundMode fundStartVal'.split():
        if key in options:
            getattr(broker, 'set_' + key.lower())(options[key])
    for key, setter in [('slipPerc', broker.set_slippage_perc), ('slipFixed', broker.set_slippage_fixed)]:
        if key in options:
            setter(options[key], options['slipOpen'], options['slipLimit'], options['slipMatch'], options['slipOut'])
    if 'filler' in options:
        broker.set_filler(dict(
            fixedSize=lambda: bt.broker.fillers.FixedSize(size=options['fillerSize']),
            barPercent=lambda: bt.broker.fillers.FixedBarPerc(perc=options['fillerPercent']),
            barPointPercent=lambda: bt.broker.fillers.BarPointPerc(perc=options['fillerPercent'], minmov=options['fillerMinMove']),
        )[options['filler']]())


def add_sizer(cerebro, kind, *values):
    if kind == 'fixed':
        cerebro.addsizer(bt.sizers.FixedSize, stake=values[0], tranches=values[1])
    elif kind == 'reversing':
        cerebro.addsizer(bt.sizers.FixedReverser, stake=values[0])
    elif kind == 'percent':
        cerebro.addsizer(bt.sizers.PercentSizerInt if values[1] else bt.sizers.PercentSizer, percents=values[0] * 100)
    else:
        cerebro.addsizer(bt.sizers.AllInSizerInt)


def run(case, folder):
    options = case['broker']
    cerebro = bt.Cerebro(stdstats=False, cheat_on_open=options.get('coo', False))
    for symbol, bars in case['bars'].items():
        is_daily = len(bars[0][0]) == 10
        path = os.path.join(folder, symbol)
        with open(path, 'w') as file:
            file.write('header\n' + ''.join(','.join(map(str, bar)).replace(' ', ',') + ',0\n' for bar in bars))
        session = dict(sessionend=dt.time.fromisoformat(options['sessionEnd'])) if 'sessionEnd' in options and not is_daily else {}
        cerebro.adddata(bt.feeds.BacktraderCSVData(
            dataname=path, timeframe=bt.TimeFrame.Days if is_daily else bt.TimeFrame.Minutes,
            sessionstart=dt.time(9), **session), name=symbol)
    set_up_broker(cerebro.broker, options, case['bars'])
    if 'sizer' in case:
        add_sizer(cerebro, *case['sizer'])
    result = dict(orders={}, roundTrips=[], account=[], timers={})
    signal_options = {'_' + key: value for key, value in case.get('signalOptions', {}).items()}
    cerebro.addstrategy(make_strategy(case, result), **signal_options)
    cerebro.run()
    return result


with tempfile.TemporaryDirectory() as scratch:
    json.dump([run(case, scratch) for case in json.load(sys.stdin)], sys.stdout)
