// Writes ITCH 5.0 messages field by field, as the specification lists them.

const uint = (bytes: number, value: number | bigint) =>
  Buffer.from(
    BigInt(value)
      .toString(16)
      .padStart(2 * bytes, '0'),
    'hex',
  );
const text = (value: string, length = value.length) => Buffer.from(value.padEnd(length));
const price = (dollars: number) => uint(4, Math.round(dollars * 10_000));

/** `seconds` count from 09:30. */
export function frame(type: string, locate: number, seconds: number, ...fields: Buffer[]) {
  const time = uint(6, Math.round((34_200 + seconds) * 1e9));
  const message = Buffer.concat([text(type), uint(2, locate), uint(2, 0), time, ...fields]);
  return Buffer.concat([uint(2, message.length), message]);
}

export const systemEvent = (at: number, code: string) => frame('S', 0, at, text(code));

export function stock(symbol: string, locate: number) {
  const name = text(symbol, 8);
  const match = uint(8, 7);
  const order = (id: number | bigint, side: string, size: number, dollars: number) => [
    uint(8, id),
    text(side),
    uint(4, size),
    name,
    price(dollars),
  ];
  type Order = Parameters<typeof order>;
  return {
    list: (at = 0) => frame('R', locate, at, name, text('QN'), uint(4, 100), text('NCZ PNN1N'), uint(4, 0), text('N')),
    state: (at: number, state: string) => frame('H', locate, at, name, text(state), text('', 5)),
    add: (at: number, ...fields: Order) => frame('A', locate, at, ...order(...fields)),
    addAttributed: (at: number, ...fields: Order) => frame('F', locate, at, ...order(...fields), text('MPID')),
    execute: (at: number, id: number, size: number) => frame('E', locate, at, uint(8, id), uint(4, size), match),
    executeAt: (at: number, id: number, size: number, dollars: number) =>
      frame('C', locate, at, uint(8, id), uint(4, size), match, text('Y'), price(dollars)),
    cancel: (at: number, id: number, size: number) => frame('X', locate, at, uint(8, id), uint(4, size)),
    remove: (at: number, id: number) => frame('D', locate, at, uint(8, id)),
    replace: (at: number, id: number, newId: number, size: number, dollars: number) =>
      frame('U', locate, at, uint(8, id), uint(8, newId), uint(4, size), price(dollars)),
    hidden: (at: number, size: number, dollars: number) =>
      frame('P', locate, at, ...order(0, 'B', size, dollars), match),
    cross: (at: number, size: number, dollars: number) =>
      frame('Q', locate, at, uint(8, size), name, price(dollars), match, text('O')),
  };
}
