import type { Time } from '../../../../platform/model/market.ts';

/** All that a session has of the world. Nothing leaves through it before the input at hand is journaled. */
export interface Link {
  /** The wall's time as the journal has it, even while the agent's clock follows a historical feed. */
  now(): Time;
  /** Sends a message, given from its MsgType up to its CheckSum, on the connection of this moment. */
  write(body: string): void;
  hangUp(): void;
  tell(news: string): void;
  warn(message: string): void;
}
