import { Subject } from 'rxjs';
import { onTestFinished, vi } from 'vitest';
import { defineProvider } from '../../../../../index.ts';
import { type Journal, MemoryJournal } from '../../../../../platform/journal/journal.ts';
import { type AgentOptions, startAgent } from '../../../../support/agent.ts';
import { until } from '../../../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../../../support/commands.ts';
import { reportsOn } from './messages.ts';
import { startScripted } from './scripted.ts';

interface Venue {
  port: number;
  version: string;
}

export const fixBroker = ({ port, version }: Venue, options = '') =>
  started(
    'broker:fix:venue',
    `host=127.0.0.1,port=${port},senderCompId=DESK,targetCompId=VENUE,version=${version},${options}`,
  );

/** Runs the code that it is sent, and shows all else that comes to `onOther`. */
const PUPPET = strategyFile(`
  onOther(data) {
    if (typeof data !== 'string') return show(data);
    new Function('show', data).call(this, show);
  }`);

const LIMIT = { symbol: 'ABC', quantity: 10, orderType: 'limit', price: 5 };

interface DeskOptions extends AgentOptions {
  options?: string;
  /** Commands before the broker's, and between those and the strategy's. */
  before?: string;
  between?: string;
  orders?: string;
}

/** An agent with a FIX broker, and a strategy that does what the test says. */
export async function startDesk(
  venue: Venue,
  { options, before = '', between = '', orders = 'true', ...rest }: DeskOptions = {},
) {
  let say: ((code: string) => void) | undefined;
  const hand = defineProvider({
    urn: 'metc:test:hand',
    description: "brings in the test's code as an input",
    create(_, context) {
      const said = new Subject<never>();
      return {
        connect: () => void (say = (code) => context.input(code)),
        onInput: (value) => said.next({ type: 'data', time: context.now(), value } as never),
        emit: () => said,
      };
    },
  });
  const journal: Journal = rest.journal ?? new MemoryJournal();
  const commands = `${before}${fixBroker(venue, options)}${between}${startedStrategy('it', { orders })}${started('test:hand:hand')}createDataFlow;hand^it\n`;
  const agent = startAgent(commands, {
    ...rest,
    files: { 'it.ts': PUPPET, ...rest.files },
    journal,
    moreProviders: [hand],
  });
  const ready = await agent.send('listModules');
  if (!ready.ok) throw new Error(await agent.exited.then(() => agent.stderr));

  /** Resolves when the code has run and its effects have left. */
  const act = async (code: string) => {
    say!(code);
    await agent.send('listDataFlows');
  };
  const steps = () =>
    agent
      .messages('executionReport', 'cancelReject')
      .map(
        ({ type, status = type, lastQuantity, lastPrice, reason }) =>
          `${status}${lastQuantity > 0 ? ` ${lastQuantity}@${lastPrice}` : ''}${reason ? `: ${reason}` : ''}`,
      );
  const ask = async (expression: string) => {
    await act(`show(${expression})`);
    return agent.shown.at(-1);
  };
  return Object.assign(agent, {
    journal,
    act,
    ask,
    /** Gives the order's id. */
    buy: (spec = {}): Promise<string> => ask(`this.buy(${JSON.stringify({ ...LIMIT, ...spec })}).orderId`),
    cancel: (id: string) => act(`this.cancelOrder('${id}')`),
    replace: (id: string, terms: object) => act(`this.cancelReplace('${id}', ${JSON.stringify(terms)})`),
    position: (): Promise<number> => ask(`this.account.position('ABC').quantity`),
    loggedOn: (is = true) =>
      until(async () => /running +\S+ received +logged on/.test((await agent.send('listModules')).text) === is),
    /** The reports so far, in short, once there are at least `count`. */
    async steps(count = 0) {
      await until(() => steps().length >= count);
      return steps();
    },
    says: (text: string) => until(() => agent.stderr.includes(text)),
  });
}

/** A desk that has logged on to a scripted venue. */
export async function startSession(options: DeskOptions & { version?: string } = {}) {
  const venue = await startScripted(options);
  const desk = await startDesk(venue, options);
  await desk.loggedOn();
  const logon = await venue.next();
  /** Places an order, which the venue accepts. */
  const working = async (spec = {}) => {
    const id = await desk.buy(spec);
    const order = reportsOn(await venue.next(), venue.version);
    venue.send(order.accepted());
    await venue.rest();
    return { id, ...order };
  };
  return { venue, desk, logon, working };
}

/** Stops the wall clock for this test; the function that it gives moves it on. */
export function stopClock(at = Date.now()) {
  vi.setSystemTime(at);
  onTestFinished(() => void vi.useRealTimers());
  return (seconds: number) => void vi.setSystemTime(Date.now() + seconds * 1000);
}
