import type { ModuleContext } from '../../platform/container/module.ts';
import { Player } from '../../platform/market/player.ts';
import { isOrderRequest, type Message } from '../../platform/model/messages.ts';
import { MAX_BACKLOG } from '../../platform/network/link/link.ts';
import { grouped } from '../../platform/text/format.ts';

const NEVER_SKIPPED = new Set(['executionReport', 'cancelReject', 'roundTrip', 'fixMessage']);

/**
 * Whether a flow's message is left out, because the agent that it is for is too far behind. If so, it is counted.
 * Historical feeds are held back instead, and orders and reports always go.
 */
export function isSkipped(
  message: Message,
  backlog: number,
  tally: { skipped: number },
  agent: string,
  context: ModuleContext,
): boolean {
  if (backlog < MAX_BACKLOG || context.service(Player).timekeeping === 'data') return false;
  if (isOrderRequest(message) || NEVER_SKIPPED.has(message.type)) return false;
  if (tally.skipped++ === 0)
    context.warn(`${agent} is ${grouped(backlog)} messages behind; all but orders and reports are skipped while it is`);
  return true;
}
