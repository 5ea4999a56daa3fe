// What FIX 4.2 and 4.4 allow and require in the messages that an initiator sends, for QuickFIX to check them by.
// A field that is not listed for a message is rejected.

/** Name, type and, for a choice, its values. */
const FIELDS = `
  1 Account STRING; 7 BeginSeqNo INT; 8 BeginString STRING; 9 BodyLength INT; 10 CheckSum STRING; 11 ClOrdID STRING
  16 EndSeqNo INT; 17 ExecID STRING; 21 HandlInst CHAR 123; 31 LastPx PRICE; 32 LastQty QTY; 34 MsgSeqNum INT
  35 MsgType STRING; 36 NewSeqNo INT; 37 OrderID STRING; 38 OrderQty QTY; 41 OrigClOrdID STRING; 43 PossDupFlag BOOLEAN
  44 Price PRICE; 45 RefSeqNum INT; 49 SenderCompID STRING; 50 SenderSubID STRING; 52 SendingTime UTCTIMESTAMP
  54 Side CHAR 125; 55 Symbol STRING; 56 TargetCompID STRING; 57 TargetSubID STRING; 58 Text STRING
  60 TransactTime UTCTIMESTAMP; 95 RawDataLength LENGTH; 96 RawData DATA; 98 EncryptMethod INT 0; 99 StopPx PRICE
  100 ExDestination EXCHANGE; 108 HeartBtInt INT; 112 TestReqID STRING; 115 OnBehalfOfCompID STRING
  122 OrigSendingTime UTCTIMESTAMP; 123 GapFillFlag BOOLEAN; 126 ExpireTime UTCTIMESTAMP; 127 DKReason CHAR ABCDEZ
  141 ResetSeqNumFlag BOOLEAN; 371 RefTagID INT; 372 RefMsgType STRING; 373 SessionRejectReason INT`;

/** A ! marks a required field. */
const HEADER = '8! 9! 35! 49! 56! 34! 52! 50 57 43 115 122';
const TERMS = '11! 55! 54! 60! 40! 1 44 99 59 100 126';
const COMMON = {
  0: '112',
  1: '112!',
  2: '7! 16!',
  3: '45! 58 371 372 373',
  4: '36! 123',
  5: '58',
  F: '41! 11! 55! 54! 60! 38! 37 1',
  H: '11! 55! 54! 37 1',
};
const VERSIONS = {
  'FIX.4.2': {
    fields: '40 OrdType CHAR 12345; 59 TimeInForce CHAR 0123456',
    messages: {
      A: '98! 108! 141 95 96',
      D: `${TERMS} 21! 38`,
      G: `${TERMS} 21! 38 41! 37`,
      Q: '37! 17! 127! 55! 54! 38 32 31',
    },
  },
  'FIX.4.4': {
    fields: '40 OrdType CHAR 1234; 59 TimeInForce CHAR 01234567; 553 Username STRING; 554 Password STRING',
    messages: {
      A: '98! 108! 141 95 96 553 554',
      D: `${TERMS} 21 38!`,
      G: `${TERMS} 21 38! 41! 37`,
      Q: '37! 17! 127! 55! 54! 38! 32 31',
    },
  },
};

/** As the XML that QuickFIX reads. */
export function dictionary(version: keyof typeof VERSIONS) {
  const own = VERSIONS[version];
  const fields = `${FIELDS};${own.fields}`
    .trim()
    .split(/\s*[;\n]\s*/)
    .map((field) => field.split(' '));
  const names = new Map(fields.map(([tag, name]) => [tag, name]));
  const uses = (tags: string) =>
    tags
      .split(' ')
      .map((tag) => `<field name="${names.get(tag.replace('!', ''))}" required="${tag.endsWith('!') ? 'Y' : 'N'}"/>`)
      .join('');
  const messages = Object.entries({ ...COMMON, ...own.messages }).map(
    ([type, tags]) => `<message name="Type${type}" msgtype="${type}" msgcat="app">${uses(tags)}</message>`,
  );
  const definitions = fields.map(([tag, name, type, choices = '']) => {
    const values = choices.replace(/./g, '<value enum="$&" description="$&"/>');
    return `<field number="${tag}" name="${name}" type="${type}">${values}</field>`;
  });
  return `<fix major="4" minor="${version.at(-1)}"><header>${uses(HEADER)}</header><trailer>${uses('10!')}</trailer>
    <messages>${messages.join('\n')}</messages><fields>${definitions.join('\n')}</fields></fix>`;
}
