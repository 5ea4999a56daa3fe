import { statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { type Bundle, bundle } from '../container/bundle.ts';
import type { Module } from '../container/module.ts';
import { describeError } from '../model/errors.ts';

/** After a failed reload, the code is bundled once in so many looks: the cure may lie in a file that is not known yet. */
const LOOKS_PER_TRY = 7;
const BLANK = '';

export interface Reloadable {
  readonly bundle: Bundle;
  /** Where the bundle's main file lies now. Throws if it is gone. */
  locateFile(): string;
}

export function isReloadable(module: Module): module is Module & Reloadable {
  return module.bundle !== undefined && 'locateFile' in module;
}

/** Changes with each save. A file that an editor has emptied or removed, and not written yet, is `BLANK`. */
function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(file);
    return size === 0 ? BLANK : `${ino} ${size} ${mtimeMs}`;
  } catch {
    return BLANK;
  }
}

/** One strategy's files, and whether they call for a reload. */
export class WatchedCode {
  private followed: Bundle | undefined;
  private file = '';
  private stamps = new Map<string, string>();
  /** The files that have changed since the last reload. */
  private readonly saved = new Set<string>();
  /** The last look found a change. */
  private isSettling = false;
  /** What bundling gave just before the last reload. */
  private tried: string | undefined;
  private looksSinceFailure: number | undefined;

  constructor(private readonly module: Reloadable) {
    this.follow();
  }

  /** Takes one look. Never rejects. */
  async isDue(): Promise<boolean> {
    if (this.module.bundle !== this.followed) this.follow();
    const changed = this.noteChanges();
    if (changed.length > 0) {
      // A file that was emptied on purpose must not hold up the save of another for ever.
      if (!this.isSettling) this.saved.clear();
      for (const file of changed) this.saved.add(file);
    }
    this.isSettling = changed.length > 0;
    if (this.isSettling || [...this.saved].some((file) => this.stamps.get(file) === BLANK)) return false;
    const wasSaved = this.saved.size > 0;
    if (!wasSaved && (this.looksSinceFailure === undefined || ++this.looksSinceFailure % LOOKS_PER_TRY > 0))
      return false;
    this.saved.clear();
    const before = this.tried;
    this.tried = await bundle(this.file).then(({ code }) => code, describeError);
    return wasSaved || this.tried !== before;
  }

  noteReload(succeeded: boolean): void {
    this.looksSinceFailure = succeeded ? undefined : 0;
  }

  private noteChanges(): string[] {
    return [...this.stamps].flatMap(([file, before]) => {
      const stamp = stampOf(file);
      this.stamps.set(file, stamp);
      return stamp === before ? [] : file;
    });
  }

  private follow(): void {
    const { file, inputs } = (this.followed = this.module.bundle);
    this.looksSinceFailure = undefined;
    try {
      this.file = this.module.locateFile();
    } catch {
      this.file = file;
    }
    // A resumed run's files may have moved.
    const files = inputs.map((input) => resolve(dirname(this.file), relative(dirname(file), input)));
    this.stamps = new Map(files.map((input) => [input, this.stamps.get(input) ?? stampOf(input)]));
  }
}
