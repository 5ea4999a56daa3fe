import { folded } from '../../../platform/spelling/dates.ts';

export const PRICES = ['open', 'high', 'low', 'close'] as const;
type Price = (typeof PRICES)[number];
export type Meaning =
  | Price
  | 'last'
  | 'price'
  | 'adjClose'
  | 'volume'
  | 'sales'
  | 'ticks'
  | 'symbol'
  | 'time'
  | 'start'
  | 'end';

/** What a column's name says. */
export interface ColumnName {
  readonly meaning: Meaning;
  /** The rest of the name, as it was written: `AAPL` in `AAPL.Open`, `Bid` in `BidOpen`. */
  readonly qualifier: string;
  readonly isEnglish: boolean;
}

/** English names, then those of other languages. A dot stands for a letter that a wrong code page may have spoilt. */
const WORDS: readonly (readonly [Meaning, string, string])[] = [
  [
    'open',
    'o|open|opening|first',
    'er.{1,2}ffn\\w*|erster|offen|offnen|anfang\\w*|oppning\\w*|otwarcie|ouv\\w*|apertura|abertura|acılıs|открытие|откр|开盘价?|開[盤市]價?|始値|시가',
  ],
  [
    'high',
    'h|hi|high|highest|max|maximum',
    '(?:tages)?hoch|ho?e?chst\\w*|hogst\\w*|najwy.?szy|haut|maxim[oa]|massimo|hoog|yuksek|макс\\S*|最?高[价價]?|高値|고가',
  ],
  [
    'low',
    'l|lo|low|lowest|min|minimum',
    '(?:tages)?tief\\w*|niedrig\\w*|lagst\\w*|najni.?szy|bas|minim[oa]|laag|dusuk|мин\\S*|最?低[价價]?|安値|저가',
  ],
  [
    'close',
    'c|close|closing|closelast',
    'schl(?:u|ie)(?:ss|ß)\\w*|ende|stangning\\w*|zamkni.?cie|cloture|fermeture|cierre|chiusura|fechamento|slot\\w*|kapanıs|закрытие|收[盘盤市][价價]?|終値|종가',
  ],
  ['last', 'last|ltp|settle|settlement', 'zuletzt|letzter|ostatnio|dernier|ultimo|laatste|simdi'],
  ['price', 'price', 'kurs|cours|precio|prezzo|preco|цена'],
  [
    'volume',
    'v|vol|volume|volumefrom|tottrdqty|qty|quantity|shares',
    '(?:handels)?volumen|volumi|volym|wolumen|wol|stue?c?ke?|stue?ckzahl|hac|объем|成交量|出来高|거래량',
  ],
  // Some write it for the shares that were traded, and some for their worth.
  ['sales', 'sales', 'umsatz'],
  ['ticks', 'tickvol|tickvolume|tickqty', ''],
  [
    'symbol',
    'symbol|sym|ticker|tic|instrument|pair|code|tscode|stock|asset|security|name',
    'simbolo|symbole|тикер|股票代码|代码',
  ],
  [
    'start',
    '(?:open|opening|start|begin)(?:time|date|timestamp|ts)|(?:time|period|timeperiod|window|bar)(?:open|start)|start|begin',
    '',
  ],
  ['end', '(?:close|closing|end)(?:time|date|timestamp|ts)|(?:time|period|timeperiod|window|bar)(?:close|end)|end', ''],
  [
    'time',
    't|ts|dt|date|day|time|datetime|timestamp|unix|epoch|mts|index|dtyyyymmdd',
    'datum|(?:uhr)?zeit\\w*|data|czas|godzina|fecha|hora|ora|heure|tijd|tarih|дата|время|日期|时间|日付|날짜',
  ],
];
/** Letters and digits, by ranges: Unicode's own classes take milliseconds to compile. */
const WORD = /[a-zA-Z\d\u00bf-\u1fff\u3040-\ud7ff]+/g;
const FILLERS = /^(\d+[ab]?|price|prices|px|of|the|day|daily|total|traded|plus|kurs|cours|precio|de)$/;
const ADJUSTED = /^(adj|adjusted|bereinigt\w*|ajustado|ajuste)$/;
/** A name with one of these is about something else: `Prev Close`, `Open Interest`, `Volume MA`. */
const OTHER_THINGS =
  /^(prev|previous|change|chg|pct|interest|int|ma|sma|ema|avg|average|taker|quote|52w?|week|vortag)$/;

let patterns: { meaning: Meaning; pattern: RegExp }[] | undefined;

function lookUp(word: string): Omit<ColumnName, 'qualifier'> | undefined {
  patterns ??= WORDS.map(([meaning, english, others]) => ({
    meaning,
    pattern: new RegExp(`^(?:(${english})${others && `|${others}`})$`),
  }));
  for (const { meaning, pattern } of patterns) {
    const match = pattern.exec(word);
    if (match) return { meaning, isEnglish: match[1] !== undefined };
  }
  return undefined;
}

/** Tells what a column holds from its name, in any case and with any punctuation. */
export function readColumnName(name: string): ColumnName | undefined {
  const written = name.replace(/([a-z])([A-Z])/g, '$1 $2').match(WORD) ?? [];
  const words = written.map(folded);
  const whole = lookUp(words.join(''));
  if (whole) return { ...whole, qualifier: '' };
  if (name.includes('%')) return undefined;

  const isAdjusted = words.some((word) => ADJUSTED.test(word));
  const telling = words.filter((word) => !FILLERS.test(word) && !ADJUSTED.test(word));
  const known = telling.flatMap((word) => {
    const found =
      word.length > 1 || telling.length === 1 || /^(bid|ask|mid)$/.test(telling[0]) ? lookUp(word) : undefined;
    return found ? [{ ...found, word }] : [];
  });
  const main = known.find(({ meaning }) => meaning === 'time') ?? known[0];
  // quantmod calls the adjusted close AAPL.Adjusted.
  const mainWord = main?.word ?? words.find((word) => ADJUSTED.test(word));
  if (mainWord === undefined) return undefined;
  const qualifier = telling.every((word) => word === mainWord)
    ? ''
    : name
        .replace(written[words.indexOf(mainWord)], '')
        .replace(/adj(usted)?/i, (word) => (isAdjusted ? '' : word))
        .replace(/^(\d+[ab]?\. )?[\s._,:'"()[\]<>-]*|[\s._,:'"()[\]<>-]+$/g, '');
  const isTicker = qualifier === qualifier.toUpperCase() && PRICES.includes(main?.meaning as Price);
  if (!isTicker && words.some((word) => OTHER_THINGS.test(word))) return undefined;
  if (!isAdjusted) return { meaning: main.meaning, isEnglish: main.isEnglish, qualifier };
  return main === undefined || main.meaning === 'close'
    ? { meaning: 'adjClose', qualifier, isEnglish: true }
    : undefined;
}
