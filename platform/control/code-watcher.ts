import { type FSWatcher, statSync, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { inject, injectable } from 'inversify';
import { CommandRunner } from '../agent/command-runner.ts';
import { Modules } from '../container/modules.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';

/** Editors save in several writes; a reload waits until there have been none for this long. */
const SETTLE_MS = 100;
/** How often the set of watched folders is brought in line with the strategies. */
const REFRESH_MS = 250;

const isEmpty = (file: string): boolean => !statSync(file, { throwIfNoEntry: false })?.size;

/** `--watch`: reloads a strategy when one of its files is saved. It watches folders, since many editors save by renaming. */
@injectable()
export class CodeWatcher {
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly settling = new Map<string, NodeJS.Timeout>();
  /** Strategies whose last reload failed. The cause may be a new file, so any code beside them is worth a try. */
  private readonly broken = new Set<string>();

  constructor(
    @inject(Modules) private readonly modules: Modules,
    @inject(CommandRunner) private readonly commands: CommandRunner,
    @inject(TERMINAL) private readonly terminal: Terminal,
  ) {}

  /** Gives the function that stops it. */
  start(): () => void {
    const timer = setInterval(() => this.refresh(), REFRESH_MS).unref();
    const starts = this.modules.started.subscribe(() => this.refresh());
    return () => {
      clearInterval(timer);
      starts.unsubscribe();
      for (const watcher of this.watchers.values()) watcher.close();
      for (const pending of this.settling.values()) clearTimeout(pending);
    };
  }

  private refresh(): void {
    const folders = new Set(
      this.modules.all.flatMap(({ module }) => module.bundle?.inputs.map((file) => dirname(file)) ?? []),
    );
    for (const [folder, watcher] of this.watchers) {
      if (!folders.has(folder) && this.watchers.delete(folder)) watcher.close();
    }
    for (const folder of folders) if (!this.watchers.has(folder)) this.watchFolder(folder);
  }

  private watchFolder(folder: string): void {
    try {
      const watcher = watch(
        folder,
        { persistent: false },
        (_, name) => name !== null && this.changed(join(folder, name)),
      );
      this.watchers.set(
        folder,
        watcher.on('error', () => this.watchers.delete(folder)),
      );
    } catch {
      // The folder is not there just now, as during a checkout; the next refresh tries again.
    }
  }

  private changed(file: string): void {
    for (const { urn, module } of this.modules.all) {
      if (!module.bundle?.inputs.includes(file) && !(this.broken.has(urn) && /\.[cm]?[jt]s$/.test(file))) continue;
      clearTimeout(this.settling.get(urn));
      this.settling.set(urn, setTimeout(() => void this.reload(urn, file), SETTLE_MS).unref());
    }
  }

  private async reload(urn: string, saved: string): Promise<void> {
    this.settling.delete(urn);
    // An editor has truncated it and not written it yet; that write will bring us back.
    if (isEmpty(saved)) return;
    const { ok, text } = await this.commands.execute(`reloadModule;${urn}`);
    if (ok) this.broken.delete(urn);
    else this.broken.add(urn);
    this.terminal.tell(ok ? text : `error: ${urn} was not reloaded, and its old code goes on: ${text}`);
    this.refresh();
  }
}
