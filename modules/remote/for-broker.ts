import type { ModuleContext } from '../../platform/container/module.ts';
import { Player } from '../../platform/market/player.ts';
import { isOrderRequest, type Message } from '../../platform/model/messages.ts';
import type { FixMessage, OrderRequest } from '../../platform/model/orders.ts';

export function isForBroker(message: Message): message is OrderRequest | FixMessage {
  return isOrderRequest(message) || message.type === 'fixMessage';
}

/** An item's `isLive`. */
export function liveMark(message: Message, { service }: ModuleContext): true | undefined {
  return (isForBroker(message) && service(Player).timekeeping === 'wall') || undefined;
}
