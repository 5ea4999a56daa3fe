import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Module, ModuleContext } from '../../platform/container/module.ts';
import { option } from '../../platform/container/option.ts';
import { defineProvider } from '../../platform/container/provider.ts';
import { fileError } from '../../platform/files/locate.ts';
import { UserError } from '../../platform/model/errors.ts';
import { toJson } from '../../platform/model/json.ts';
import type { Message } from '../../platform/model/messages.ts';
import { counted } from '../../platform/text/format.ts';
import { CSV_HEADER, toCsv } from './csv-columns.ts';
import { leadIn } from './lead-in.ts';

const FLUSH_CHARACTERS = 1 << 16;

/** It appends, so neither a resume nor a second run loses what the file holds. Writes block, which holds the feed back. */
class FileSink implements Module {
  private readonly isCsv: boolean;
  private file: { path: string; descriptor: number } | undefined;
  private pending = '';
  private count = 0;

  constructor(
    private readonly context: ModuleContext,
    private readonly path: string,
  ) {
    this.isCsv = /\.csv$/i.test(path);
  }

  connect(): void {
    const path = this.context.locate(this.path, true);
    try {
      mkdirSync(dirname(path), { recursive: true });
      const first = leadIn(path, this.isCsv ? CSV_HEADER : undefined);
      this.file = { path, descriptor: openSync(path, 'a') };
      writeFileSync(this.file.descriptor, first);
    } catch (error) {
      throw fileError(error, path);
    }
  }

  receive(message: Message): void {
    this.count++;
    this.context.effect(() => {
      if (this.pending === '') queueMicrotask(() => this.flush());
      this.pending += `${this.isCsv ? toCsv(message) : toJson(message)}\n`;
      if (this.pending.length > FLUSH_CHARACTERS) this.flush();
    });
  }

  disconnect(): void {
    this.flush();
    if (this.file !== undefined) closeSync(this.file.descriptor);
    this.file = undefined;
  }

  summary(): string[] {
    return [`${counted(this.count, 'message')} to ${this.path}`];
  }

  private flush(): void {
    const { file, pending } = this;
    if (file === undefined || pending === '') return;
    this.pending = '';
    try {
      writeFileSync(file.descriptor, pending);
    } catch (error) {
      this.context.abort(fileError(error, file.path));
    }
  }
}

function readPath(path: string): string {
  if (!/\.(csv|jsonl|ndjson|json)$/i.test(path))
    throw new UserError(`${path} has to end in .csv, or in .jsonl for JSON Lines`);
  return path;
}

export const fileSink = defineProvider({
  urn: 'metc:sink:file',
  description: 'appends each message to a file, as CSV or JSON Lines by its ending',
  options: { file: option.custom(readPath) },
  create: ({ file }, context) => new FileSink(context, file),
});
