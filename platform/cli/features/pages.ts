import { InvalidArgumentError, Option } from 'commander';
import { Subject } from 'rxjs';
import { Agent } from '../../agent/agent.ts';
import { Dispatcher } from '../../agent/dispatcher.ts';
import { chooseToken, TOKEN_VARIABLE } from '../../console/guard.ts';
import { AgentObserver } from '../../console/observer.ts';
import { serveConsole } from '../../console/server.ts';
import { Halt } from '../../container/halt.ts';
import { TERMINAL, type Terminal } from '../../kernel/terminal.ts';
import { describeError } from '../../model/errors.ts';
import { ReportFile } from '../../report/file.ts';
import { failure, info, Recorder } from '../../report/recorder.ts';
import type { RunFeature } from '../run-feature.ts';

export interface ReportFlags {
  readonly report?: ReportFile;
}

export const reportOption = (): Option =>
  new Option('--report <OUT.html>', 'at the end, write a page with the figures, charts and trades').argParser(
    (path) => new ReportFile(path),
  );

const reportFeature: RunFeature<ReportFlags> = {
  addFlags(command) {
    command.addOption(reportOption());
  },
  attach({ report }, service, setup) {
    if (report === undefined) return;
    const recorder = new Recorder(service);
    setup.atEnd(() => {
      // A run that never began must not replace the report of one that did.
      if (!service(Agent).wasWired) return;
      const notices = service(Halt).errors.map((error) => failure(describeError(error)));
      if (!service(Dispatcher).hasEnded) notices.push(info('The agent was stopped; this is the run up to then.'));
      report.write(recorder.finish(notices), setup.streams);
    });
  },
};

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It has to be a port from 1 to 65535, or 0 for any free one.');
}

/** The lines that the agent writes to standard error, for the console's log. */
const TOLD = Symbol('Told');

const consoleFeature: RunFeature<{ console?: number }> = {
  addFlags(command) {
    command.option('--console <PORT>', 'serve a live page and /metrics on 127.0.0.1; 0 takes any free port', readPort);
  },
  setUp({ console: port }, { bindings, streams }) {
    if (port === undefined) return;
    const told = new Subject<string>();
    const terminal: Terminal = {
      print: (line) => streams.print(line),
      tell(line) {
        streams.tell(line);
        told.next(line);
      },
      congestion: () => streams.congestion(),
    };
    bindings.set(TOLD, told).set(TERMINAL, terminal);
  },
  async attach({ console: port }, service, setup) {
    if (port === undefined) return;
    const observer = new AgentObserver(service);
    service<Subject<string>>(TOLD).subscribe((line) => observer.told(line));
    const server = await serveConsole(port, chooseToken(setup.settings.lookup(TOKEN_VARIABLE)), observer);
    setup.atEnd(() => server.close());
    setup.streams.tell(`console: ${server.address}`);
  },
};

export const pageFeatures: readonly RunFeature[] = [reportFeature, consoleFeature];
