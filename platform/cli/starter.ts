// The files that `tickwire init` writes.

export const STARTER_STRATEGY = `import { type ExecutionReport, Strategy, type Trade } from 'tickwire';

/** Holds shares while the price is above its moving average, and none while it is below. A start, and no advice. */
export class Starter extends Strategy {
  /** Plain data in \`state\` is kept when the code is reloaded. */
  state: { average?: number } = {};

  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private readonly quantity = Number(this.getParameter('quantity') ?? 100);
  /** About how many trades the average looks back. */
  private readonly period = Number(this.getParameter('period') ?? 200);
  /** How far the price has to be from the average. */
  private readonly band = Number(this.getParameter('band') ?? 0.08);

  override onStart(): void {
    this.requestMarketData(this.symbol, 'feed');
  }

  override onTrade({ price }: Trade): void {
    const average = this.state.average ?? price;
    this.state.average = average + (2 * (price - average)) / (this.period + 1);
    if (Math.abs(price - average) < this.band || this.workingOrders().length > 0) return;
    this.orderTargetSize({ symbol: this.symbol, target: price > average ? this.quantity : 0 });
  }

  override onExecutionReport(report: ExecutionReport): void {
    if (report.status === 'rejected') this.warn(\`an order was rejected: \${report.reason}\`);
  }
}
`;

export const STARTER_COMMANDS = `# A back-test: a made-up order book, a simulator that trades inside it, and the class Starter of strategy.ts.
#   tickwire run run.txt
#   tickwire run run.txt --set PERIOD=50 --report report.html
#   tickwire sweep run.txt --grid PERIOD=50:400:50
# For real data, change the two lines that name the feed; "tickwire run --help" lists the providers.

createModule;metc:mdata:bogus;feed,seed=\${SEED:-1},events=50000
startModule;metc:mdata:bogus:feed

createModule;metc:broker:book;sim,cash=100000,latency=5
startModule;metc:broker:book:sim

# Its name, class, language, file and parameters; where its orders go (nothing: a dry run); where its output goes.
createModule;metc:strategy:system;starter,Starter,TYPESCRIPT,strategy.ts,symbol=ACME:period=\${PERIOD:-200},metc:broker:book:sim,metc:sink:system
startModule;metc:strategy:system:starter
`;

/** For the editor alone. `typesFolder` is where Tickwire's declarations lie, if the editor would not find them. */
export function starterConfig(typesFolder: string | undefined): string {
  const compilerOptions = {
    target: 'es2023',
    module: 'preserve',
    moduleResolution: 'bundler',
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    paths: typesFolder && {
      tickwire: [`${typesFolder}/index.d.ts`],
      'tickwire/testing': [`${typesFolder}/testing.d.ts`],
    },
  };
  return `${JSON.stringify({ compilerOptions }, undefined, 2)}\n`;
}
