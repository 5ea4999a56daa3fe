import { exact } from '../../../platform/model/decimal.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Filler } from '../../../platform/trading/bar-broker.ts';
import type { Options } from './options.ts';
import type { UserRules } from './user-rules.ts';

const USED_BY = {
  fillerSize: ['fixedSize'],
  fillerPercent: ['barPercent', 'barPointPercent'],
  fillerMinMove: ['barPointPercent'],
};

/** Undefined if orders fill whole. */
export function fillerFrom(options: Options, rules: UserRules | undefined): Filler | undefined {
  const { filler, fillerSize = Infinity, fillerPercent = 100, fillerMinMove } = options;
  for (const [name, users] of Object.entries(USED_BY)) {
    if (options[name as keyof typeof USED_BY] !== undefined && !users.includes(filler ?? ''))
      throw new UserError(`the option ${name} needs filler=${users.join(' or ')}`);
  }
  if (filler === undefined) return undefined;
  if (rules !== undefined) return rules.find('filler', (quantity) => quantity >= 0);
  if (filler === 'fixedSize') return ({ bar }) => Math.min(fillerSize, bar.volume);
  return ({ bar: { high, low, volume } }) => {
    const ticks = fillerMinMove === undefined ? 1 : Math.floor(exact((high - low + fillerMinMove) / fillerMinMove));
    return Math.floor(exact(((volume / ticks) * fillerPercent) / 100));
  };
}
