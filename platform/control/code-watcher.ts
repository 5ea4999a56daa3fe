import { inject, injectable } from 'inversify';
import { CommandRunner } from '../agent/command-runner.ts';
import type { Instance } from '../container/instance.ts';
import { Modules } from '../container/modules.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';
import { isReloadable, WatchedCode } from './watched-code.ts';

/** Editors save in several writes, so a reload waits for a look that finds nothing new. */
const LOOK_MS = 70;

/**
 * `--watch`: reloads a strategy when one of its files is saved. It polls, since a watch of the system's ends in silence
 * when a checkout replaces its folder, and never fires on many shared and mounted disks.
 */
@injectable()
export class CodeWatcher {
  private readonly watched = new WeakMap<Instance, WatchedCode>();
  private isLooking = false;

  constructor(
    @inject(Modules) private readonly modules: Modules,
    @inject(CommandRunner) private readonly commands: CommandRunner,
    @inject(TERMINAL) private readonly terminal: Terminal,
  ) {}

  /** Gives the function that stops it. */
  start(): () => void {
    const timer = setInterval(() => void this.look(), LOOK_MS).unref();
    const starts = this.modules.started.subscribe((instance) => this.codeOf(instance));
    return () => {
      clearInterval(timer);
      starts.unsubscribe();
    };
  }

  private codeOf(instance: Instance): WatchedCode | undefined {
    const { module } = instance;
    if (!this.watched.has(instance) && isReloadable(module)) this.watched.set(instance, new WatchedCode(module));
    return this.watched.get(instance);
  }

  private async look(): Promise<void> {
    if (this.isLooking) return;
    this.isLooking = true;
    for (const instance of this.modules.all) {
      const code = this.codeOf(instance);
      if (await code?.isDue()) code!.noteReload(await this.reload(instance));
    }
    this.isLooking = false;
  }

  private async reload(instance: Instance): Promise<boolean> {
    const { ok, text } = await this.commands.execute(`reloadModule;${instance.urn}`);
    const outcome = instance.isRunning ? ', and its old code goes on' : '';
    this.terminal.tell(ok ? text : `error: ${instance.urn} was not reloaded${outcome}: ${text}`);
    return ok;
  }
}
