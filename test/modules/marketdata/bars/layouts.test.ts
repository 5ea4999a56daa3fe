import { gzipSync } from 'node:zlib';
import { encode } from 'iconv-lite';
import { expect, test } from 'vitest';
import { HEADER, read, rowsAt } from './read.ts';

const PRICES = [
  [1200, 1250.5, 1190.25, 1240, 3000],
  [1240, 1300, 1230, 1299.75, 1_500_000],
];
const [FIRST, SECOND] = PRICES.map((prices) => prices.join(','));
const at = (...times: string[]) => PRICES.map((prices, index) => [times[index], ...prices]);
const DAYS = at('2023-06-02T23:59:59.999Z', '2023-06-05T23:59:59.999Z');
const CLOSED = at('2023-06-02T14:30:00.000Z', '2023-06-02T14:35:00.000Z');
const OPENED = at('2023-06-02T14:35:00.000Z', '2023-06-02T14:40:00.000Z');
const TIMED = HEADER.replace('Date', 'Date,Time');
const DOTTED = 'Datum;Erster;Hoch;Tief;Schluss\n02.06.2023;5.010;5.125;4.980;5.100\n';
const PLAIN = `${HEADER}2023-06-02,${FIRST}\n2023-06-05,${SECOND}\n`;
const dated = (first: string, second: string, header = HEADER) => `${header}${first},${FIRST}\n${second},${SECOND}\n`;
const named = (header: string) => PLAIN.replace(HEADER, `${header}\n`);
const GERMAN =
  'Kurse;;;;;\r\n;;;;;\r\nDatum;Uhrzeit;Eröffnung;Hoch;Tief;Schlusskurs;Stück\r\n02/06/2023;02:30 PM;1.200,00 €;1250,5;1190,25;1240;3000\r\n;;;;;;\r\n02/06/2023;02:35 PM;1240;1300;1230;1299,75;1.500.000';

test.each<[string, string | Uint8Array, unknown]>([
  [
    'Yahoo',
    `Date,Open,High,Low,Close,Volume,Adj Close\n2023-06-05,${SECOND},1\n2023-06-03,null,null,null,null,null,null\n2023-06-02,${FIRST},1`,
    DAYS,
  ],
  [
    "Yahoo's table",
    'Date\tOpen\tHigh\tLow\tClose*\tAdj Close**\tVolume\nJun 5, 2023\t1,240.00\t1,300.00\t1,230.00\t1,299.75\t1\t1,500,000\nJun 3, 2023\t0.24 Dividend\nJun 2, 2023\t1,200.00\t1,250.50\t1,190.25\t1,240.00\t1\t3,000\n*Close price adjusted for splits.\n',
    DAYS,
  ],
  ['yfinance', named('Price,Open,High,Low,Close,Volume\nTicker,X,X,X,X,X\nDate,,,,,'), DAYS],
  ["yfinance's history", dated('2023-06-02 00:00:00-04:00', '2023-06-05 00:00:00-04:00'), DAYS],
  [
    'Nasdaq',
    'Date, Close/Last, Volume, Open, High, Low\n06/05/2023, $1299.75, 1500000, $1240, $1300, $1230\n06/02/2023, $1240, 3000, $1200, $1250.5, $1190.25\n',
    DAYS,
  ],
  [
    'Investing.com',
    '"Date","Price","Open","High","Low","Vol.","Change %"\n"06/05/2023","1,299.75","1,240.0","1,300.0","1,230.0","1.5M","4.8%"\n"06/02/2023","1,240.0","1,200.0","1,250.5","1,190.25","3.00K","1%"',
    DAYS,
  ],
  [
    'Investing.com in German',
    '"Datum","Zuletzt","Eröffn.","Hoch","Tief","Vol."\n"05.06.2023","1.299,75","1.240,0","1.300,0","1.230,0","1,5M"\n"02.06.2023","1.240,0","1.200,0","1.250,5","1.190,25","3,00K"',
    DAYS,
  ],
  [
    'Stooq',
    dated(
      'X,D,20230602,000000',
      'X,D,20230605,000000',
      '<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>\n',
    ),
    DAYS,
  ],
  ['Polish', named('Data,Otwarcie,Najwyższy,Najniższy,Zamknięcie,Wolumen'), DAYS],
  [
    'Polish in its code page',
    Buffer.from(named('Data,Otwarcie,Najwy¿szy,Najni¿szy,Zamkniêcie,Wolumen'), 'latin1'),
    DAYS,
  ],
  ['French', named('Date,Ouverture,Plus haut,Plus bas,Clôture,Volume'), DAYS],
  ['Spanish', named('Fecha,Apertura,Máximo,Mínimo,Cierre,Volumen'), DAYS],
  ['Chinese', named('日期,开盘,最高,最低,收盘,成交量'), DAYS],
  ['Korean', named('날짜,시가,고가,저가,종가,거래량'), DAYS],
  ['Russian', named('Дата,Откр.,Макс.,Мин.,Цена,Объём'), DAYS],
  ['Turkish', named('Tarih,Açılış,Yüksek,Düşük,Şimdi,Hac.'), DAYS],
  ['numbered names', named('date,1. open,2. high,3. low,4. close,5. volume'), DAYS],
  ['longer names', named('Trade Date,Open Price,High Price,Low Price,Close Price,Total Traded Quantity'), DAYS],
  ['Bloomberg', named('Dates,PX_OPEN,PX_HIGH,PX_LOW,PX_LAST,PX_VOLUME'), DAYS],
  ['names with a unit', named('Date,Open (USD),High (USD),Low (USD),Close (USD),Volume'), DAYS],
  ["R's row names", named('"X.Open" "X.High" "X.Low" "X.Close" "X.Volume"').replaceAll(',', ' '), DAYS],
  [
    'names like prices',
    dated(
      '7,2023-06-02,1,2,3',
      '8,2023-06-05,1,2,3',
      ',DATE,Prev Close,Open Interest,52W High,OPEN,HIGH,LOW,CLOSE,VOLUME\n',
    ),
    DAYS,
  ],
  ['MetaTrader 4', dated('2023.06.02,14:30', '2023.06.02,14:35', ''), OPENED],
  [
    'MetaTrader 5',
    Buffer.from(
      `\ufeff<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<TICKVOL>,<VOL>\r\n2023.06.02,14:30:00,${FIRST},0\r\n2023.06.02,14:35:00,${SECOND},0\r\n`.replaceAll(
        ',',
        '\t',
      ),
      'utf16le',
    ),
    OPENED,
  ],
  [
    'Binance',
    `1685716200000,${FIRST},1685716499999,1,2,3,4,0\n1685716500000,${SECOND},1685716799999,1,2,3,4,0\n`,
    OPENED,
  ],
  [
    'Binance in microseconds',
    `open_time,open,high,low,close,volume,close_time,quote_volume\n1685716200000000,${FIRST},1685716499999999,1\n1685716500000000,${SECOND},1685716799999999,1\n`,
    OPENED,
  ],
  [
    'TradingView',
    `time,open,high,low,close,Volume,Plot,Plot,Volume MA\n1685716200,${FIRST},NaN,,1\n1685716500,${SECOND},NaN,,1\n`,
    OPENED,
  ],
  [
    'CryptoDataDownload',
    `A title\nUnix,Date,Symbol,Open,High,Low,Close,Volume BTC,Volume USD\n1685923200000,2023-06-05,X,${SECOND},9\n1685664000000,2023-06-02,X,${FIRST},9\n`,
    DAYS,
  ],
  ['HistData', dated('20230602 143000', '20230602 143500', '').replaceAll(',', ';'), OPENED],
  ['backtrader', dated('2023-06-02,14:30:00', '2023-06-02,14:35:00'), CLOSED],
  ['a symbol and a time with no header', dated('X,20230602,1430', 'X,20230602,1435', ''), CLOSED],
  ['single letters and nanoseconds', dated('1685716200000000000', '1685716500000000000', 't,o,h,l,c,v\n'), CLOSED],
  ['a spreadsheet', `\ufeff${GERMAN}`, CLOSED],
  ['one in Windows-1252', Buffer.from(GERMAN.replace('€', '\x80'), 'latin1'), CLOSED],
  ["a spreadsheet's days", dated('45079.6041666667', '45079.6076388889'), CLOSED],
  ['dates saved as numbers', dated('20230602.0', '"20,230,605"'), DAYS],
  ['short years', dated('2-Jun-23', 'Mon 5-Jun-23'), DAYS],
  ['zones', dated('2023-06-02T10:30:00-0400', '20230602 16:35:00 Europe/Berlin'), CLOSED],
  ['Dukascopy', dated('02.06.2023 16:30:00.000 GMT+0200', '02.06.2023 14:35:00.000 UTC'), CLOSED],
  ['a cell of two lines', `Note,${HEADER}"a,\n""b""",2023-06-02,${FIRST}\n,2023-06-05,${SECOND}\n`, DAYS],
  [
    'a title, a second header and a total',
    `Open High Low Close\n${PLAIN.replace('\n2023-06-05', `\n${HEADER}2023-06-05`)}Total,1,2,3,4,5\n`,
    DAYS,
  ],
  ['days and a time apart', dated('45079,14:30', '45079,14:35', TIMED), CLOSED],
  ['a fraction of a day for the time', dated('45079,0.604166667', '45079,0.607638889', TIMED), CLOSED],
  ['midnight after each date', dated('2023-06-02 00:00:00,14:30', '2023-06-02 00:00:00,14:35', TIMED), CLOSED],
  ['day zero before each time', dated('2023-06-02,1899-12-30 14:30', '2023-06-02,1899-12-30 14:35', TIMED), CLOSED],
  [
    'a rounded count beside the date',
    dated('1.68566E+12,02.06.2023 0:00', '1.68592E+12,05.06.2023 0:00', `unix,${HEADER}`),
    DAYS,
  ],
  [
    'shares before turnover',
    dated('2023-06-02,9', '2023-06-05,9', 'Tag,Umsatz,Offen,Hoch,Niedrig,Schließen,Stuecke\n'),
    DAYS,
  ],
  ['a column that counts', dated('1,2023-06-02', '2,2023-06-05', `index,${HEADER}`), DAYS],
  ['Swedish', named('Datum,Öppningskurs,Högst,Lägst,Stängningskurs,Volym'), DAYS],
  ['Chinese in its code page', encode(named('日期,开盘,最高,最低,收盘,成交量'), 'gbk'), DAYS],
  ['traditional Chinese in its code page', encode(named('日期,開市,高,低,收市,成交量'), 'big5'), DAYS],
  ['Japanese in its code page', encode(named('日付,始値,高値,安値,終値,出来高'), 'shift_jis'), DAYS],
  ['Russian in its code page', encode(named('Дата,Откр.,Макс.,Мин.,Цена,Объём'), 'win1251'), DAYS],
  ['a 0 for a price that is lacking', `${PLAIN}2023-06-06,0,3,2,2,5\n2023-06-07,0,0,0,2,0\n`, DAYS],
  ['gzip', gzipSync(PLAIN), DAYS],
])('%s', async (_, content, bars) => {
  const run = await read(content);
  expect(run.rows, run.stderr).toEqual(bars);
  expect(run.code).toBe(0);
});

test('says what it took a file for, and what it skipped', async () => {
  const run = await read(
    'Datum;Erster;Hoch;Tief;Schluss\n05.06.2023;1,5;2;1;2\n05.06.2023;1,5;2;1;2\n03.06.2023;;;;\n02.06.2023;1;2;1;3',
  );
  expect(run.rows.map((row) => row.at(-1))).toEqual([0, 0]);
  expect(run.stderr).toMatch(
    /notice: feed: .*bars by date.*day first; newest first; .*close from "Schluss"; no volume; decimal commas/,
  );
  expect(run.stderr).toMatch(
    /skipped 1 row without prices, the first on line 4\n.*1 repeated row\n.*1 bar with an open or close outside/,
  );
});

test('decimalMark settles what a file leaves open', async () => {
  expect((await read(DOTTED, 'decimalMark=comma')).closes).toEqual(['X 5100']);
  expect((await read(DOTTED, 'decimalMark=point')).closes).toEqual(['X 5.1']);
});

test('a day above 12 tells the order of dates, however late it comes', async () => {
  const minutes = Array.from({ length: 12_000 }, (_, index) =>
    new Date(Date.UTC(2023, 0, 5, 0, index + 1)).toISOString(),
  );
  const file = rowsAt(...minutes.map((time) => `01/${time.slice(8, 10)}/2023 ${time.slice(11, 16)}`));
  expect((await read(file, 'to=2023-01-05T00:01')).times).toEqual(['2023-01-05T00:01:00.000Z']);
  expect((await read(rowsAt('01/02/2023'), 'dateOrder=dmy')).times).toEqual(['2023-02-01T23:59:59.999Z']);
  expect((await read(rowsAt('23-02-01'), 'dateOrder=ymd')).times).toEqual(['2023-02-01T23:59:59.999Z']);
});

test.each<[string, string, RegExp, string?]>([
  ['an empty file', '', /:1: .*no bars/],
  ['a header alone', HEADER, /:1: there are no bars/],
  ['rows without prices', `${HEADER}2023-06-02,null,null,null,null,null\n`, /:1: there are no bars/],
  ['a web page', '\n<!DOCTYPE html>\n<html>Too many requests</html>', /:2: this is a web page/],
  ['JSON', '{"error": "no such symbol"}', /:1: this is JSON.*no such symbol/],
  ['a message', 'Exceeded the daily limit', /:1: there are no bars here.*Exceeded/],
  ['unknown names', named('Day,First,Top,Bottom,Last,Size'), /:1: no column is named for the high, low/],
  ['closes alone', 'Date,Close\n2023-06-02,1\n', /:1: no column is named for the open, high, low/],
  ['high below low', `${PLAIN}2023-06-06,2,1,3,2,5\n`, /:4: the high, 1, is below the low, 3/],
  ['a negative volume', `${PLAIN}2023-06-06,2,3,1,2,-5\n`, /:4: the volume, -5, is negative/],
  ['a word for a price', `${PLAIN}2023-06-06,2,3,1,two,5\n`, /:4: the close is "two", not a number/],
  ['another decimal mark', `${PLAIN}2023-06-06,2,3,1,"2,5",5\n`, /:4: .*with the file's decimal point/],
  ['too many cells', `${PLAIN}2023-06-06,2,3,1,2,1,000\n`, /:4: this row has 7 cells, not 6/],
  ['too few', `${PLAIN}2023-06-06,2,3\n`, /:4: this row has 3 cells, not 6/],
  ['a torn row', `${PLAIN}2023-06-06,2,3,1,2`, /:4: the file ends in the middle/],
  ['an open quote', `${PLAIN}"2023-06-06,2,3,1,2,5\n`, /:4: a quote is opened here/],
  ['text between bars', `${PLAIN}Try again later\n2023-06-06,2,3,1,2,5\n`, /:4: this line is not a bar/],
  ['a day that does not exist', rowsAt('2023-02-28', '2023-02-29'), /:3: "2023-02-29" is not a date/],
  ['times out of order', rowsAt('2023-06-05', '2023-06-02', '2023-06-03'), /:4: .*out of order.*line 3.*newest first/],
  ['two bars for a time', rowsAt('2023-06-02', '2023-06-02'), /:3: there are two different bars for 2023-06-02;/],
  ['an absurd year', rowsAt('99999999999'), /:2: .*seconds since 1970, is not in the years/],
  ['a smaller unit', rowsAt('1685716200000', '1685716500000000'), /:3: .*milliseconds/],
  ['a larger unit', rowsAt('1685716500000', '1685716200'), /:3: .*milliseconds/],
  ['dates in no known order', rowsAt('01/02/2023', '01/03/2023'), /:2: .*dateOrder=dmy or dateOrder=mdy/],
  ['a year that may come first', rowsAt('23-06-02', '23-06-05'), /:2: .*dateOrder=ymd/],
  ['the wrong order', rowsAt('01/13/2023'), /:2: .*dateOrder=dmy/, 'dateOrder=dmy'],
  ['rounded counts', rowsAt('1.68566E+12', '1.68592E+12'), /:2: .*lost its last digits/],
  ['a dot that may mark thousands', DOTTED, /:2: .*"5.010".*decimalMark=point or decimalMark=comma/],
  ['nothing to adjust by', PLAIN, /:1: adjust=true needs/, 'adjust=true'],
])('refuses %s', async (_, content, cause, options) => {
  const run = await read(content, options);
  expect([run.code, run.rows]).toEqual([1, []]);
  expect(run.stderr).toMatch(new RegExp(`error: .*X\\.csv${cause.source}`));
});
