// The tests' own reading and writing of FIX, with | for the separator. It shares nothing with the product's.

export type Fields = Record<number, string | number | undefined>;
export type Parsed = Record<number, string>;

export const parse = (text: string): Parsed =>
  Object.fromEntries(
    text
      .replaceAll('\x01', '|')
      .split('|')
      .filter(Boolean)
      .map((field) => field.split(/=(.*)/s)),
  );

export const join = (fields: Fields) =>
  Object.entries(fields)
    .flatMap(([tag, value]) => (value === undefined ? [] : `${tag}=${value}|`))
    .join('');

export const stamp = (time = Date.now()) => new Date(time).toISOString().replace(/-|Z/g, '').replace('T', '-');

export function framed(body: string, { version = 'FIX.4.4', lengthOff = 0, sumOff = 0 } = {}) {
  const bytes = Buffer.from(`8=${version}|9=${Buffer.byteLength(body) + lengthOff}|${body}`.replaceAll('|', '\x01'));
  const sum = bytes.reduce((total, byte) => total + byte, sumOff) % 256;
  return Buffer.concat([bytes, Buffer.from(`10=${String(sum).padStart(3, '0')}\x01`)]);
}

/** The whole messages in a stream's text. */
export const messagesIn = (text: string) =>
  text
    .replaceAll('\x01', '|')
    .match(/8=FIX.*?\|10=\d{3}\|/gs)
    ?.map(parse) ?? [];

let executions = 0;

/** The reports that a venue would send on one order. */
export function reportsOn(order: Parsed, version = 'FIX.4.4') {
  const isOld = version === 'FIX.4.2';
  let [terms, filled, turnover] = [order, 0, 0];
  const report = (execType: string, status: string, more: Fields = {}): Fields => ({
    35: '8',
    37: `V${order[11]}`,
    11: terms[11],
    17: `E${++executions}`,
    20: isOld ? '0' : undefined,
    150: execType,
    39: status,
    55: order[55],
    54: order[54],
    38: terms[38],
    14: filled,
    151: /[48C]/.test(status) ? 0 : Number(terms[38]) - filled,
    6: filled && turnover / filled,
    ...more,
  });
  const status = () => (filled === 0 ? '0' : filled < Number(terms[38]) ? '1' : '2');
  return {
    report,
    accepted: () => report('0', '0'),
    fill(quantity: number, price: number, more: Fields = {}) {
      filled += quantity;
      turnover += quantity * price;
      return report(isOld ? status() : 'F', status(), { 32: quantity, 31: price, ...more });
    },
    canceled: (request?: Parsed) => report('4', '4', request && { 11: request[11], 41: request[41] }),
    replaced(request: Parsed) {
      terms = request;
      return report('5', isOld && filled === 0 ? '5' : status(), { 41: request[41] });
    },
    status: () => report(isOld ? status() : 'I', status(), { 17: '0', 20: isOld ? '3' : undefined }),
    refusal: (request: Parsed, more: Fields = {}): Fields => ({
      35: '9',
      37: `V${order[11]}`,
      11: request[11],
      41: request[41],
      39: status(),
      434: request[35] === 'F' ? 1 : 2,
      ...more,
    }),
  };
}
