/** The fields that Tickwire reads or writes, by their names in FIX 4.4. */
export const Tag = {
  Account: 1,
  AvgPx: 6,
  BeginSeqNo: 7,
  BeginString: 8,
  BodyLength: 9,
  CheckSum: 10,
  ClOrdID: 11,
  Commission: 12,
  CommType: 13,
  CumQty: 14,
  EndSeqNo: 16,
  ExecID: 17,
  ExecRefID: 19,
  ExecTransType: 20,
  HandlInst: 21,
  LastPx: 31,
  LastQty: 32,
  MsgSeqNum: 34,
  MsgType: 35,
  NewSeqNo: 36,
  OrderID: 37,
  OrderQty: 38,
  OrdStatus: 39,
  OrdType: 40,
  OrigClOrdID: 41,
  PossDupFlag: 43,
  Price: 44,
  RefSeqNum: 45,
  SenderCompID: 49,
  SenderSubID: 50,
  SendingTime: 52,
  Side: 54,
  Symbol: 55,
  TargetCompID: 56,
  TargetSubID: 57,
  Text: 58,
  TimeInForce: 59,
  TransactTime: 60,
  RawDataLength: 95,
  RawData: 96,
  EncryptMethod: 98,
  StopPx: 99,
  CxlRejReason: 102,
  OrdRejReason: 103,
  HeartBtInt: 108,
  TestReqID: 112,
  OrigSendingTime: 122,
  GapFillFlag: 123,
  ExpireTime: 126,
  DKReason: 127,
  ResetSeqNumFlag: 141,
  ExecType: 150,
  LeavesQty: 151,
  RefTagID: 371,
  RefMsgType: 372,
  SessionRejectReason: 373,
  BusinessRejectRefID: 379,
  BusinessRejectReason: 380,
  Username: 553,
  Password: 554,
} as const;

export const MsgType = {
  Heartbeat: '0',
  TestRequest: '1',
  ResendRequest: '2',
  Reject: '3',
  SequenceReset: '4',
  Logout: '5',
  ExecutionReport: '8',
  OrderCancelReject: '9',
  Logon: 'A',
  NewOrderSingle: 'D',
  OrderCancelRequest: 'F',
  OrderCancelReplaceRequest: 'G',
  OrderStatusRequest: 'H',
  DontKnowTrade: 'Q',
  BusinessMessageReject: 'j',
} as const;

/** The values of Side that trade one way. */
export const SideCode = {
  buy: '1',
  sell: '2',
  buyMinus: '3',
  sellPlus: '4',
  sellShort: '5',
  shortExempt: '6',
} as const;

/** The values of SessionRejectReason. */
export const RejectReason = {
  invalidTag: 0,
  missingTag: 1,
  emptyTag: 4,
  wrongValue: 5,
  wrongFormat: 6,
  compId: 9,
  sendingTime: 10,
  msgType: 11,
  repeatedTag: 13,
} as const;

export const VERSIONS = ['FIX.4.2', 'FIX.4.4'] as const;
export type Version = (typeof VERSIONS)[number];

/** The fields that give the length of the next one, whose data may hold any byte. */
export const DATA_LENGTH_TAGS: readonly number[] = [
  90, 93, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621,
];

/** The fields of the header and trailer that the session fills in. */
export const SESSION_TAGS: readonly number[] = [8, 9, 10, 34, 35, 43, 49, 52, 56, 122];

/** The header's other fields. */
export const OPTIONAL_HEADER_TAGS: readonly number[] = [
  50, 57, 90, 91, 97, 115, 116, 128, 129, 142, 143, 144, 145, 212, 213, 347, 369, 370, 627, 628, 629, 630,
];

export const isMsgType = (text: string): boolean => /^([0-9A-Za-z]|[A-E][A-Z]|U\w+)$/.test(text);
