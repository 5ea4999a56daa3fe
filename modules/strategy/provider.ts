import { bundle } from '../../platform/container/bundle.ts';
import { option } from '../../platform/container/option.ts';
import { defineProvider } from '../../platform/container/provider.ts';
import { UserError } from '../../platform/model/errors.ts';
import { loadStrategy } from './code.ts';
import { reloadModule, routeOrders } from './commands.ts';
import { StrategyModule } from './strategy-module.ts';
import { suggestionCommands } from './suggestion-commands.ts';

function readLanguage(text: string): string {
  if (/^(JAVA|RUBY)$/i.test(text))
    throw new UserError(`${text} strategies do not run here; write it in TYPESCRIPT or JAVASCRIPT`);
  return option.oneOf(['TYPESCRIPT', 'JAVASCRIPT']).read(text);
}

const options = {
  className: option.text(),
  language: option.custom(readLanguage),
  file: option.file(),
  parameters: option.pairs().default({}),
  orders: option.text().optional(),
  output: option.text().optional(),
  suggestions: option.text().optional(),
};

export const strategyProvider = defineProvider({
  urn: 'metc:strategy:system',
  description: 'a strategy, with its options in order and without their names',
  options,
  positional: Object.keys(options),
  commands: [reloadModule, routeOrders, ...suggestionCommands],
  prepare: ({ file }, context) => bundle(context.locate(file)),
  create: (wiring, context, bundled) =>
    new StrategyModule(context, wiring, loadStrategy(bundled, wiring.className, context)),
});
