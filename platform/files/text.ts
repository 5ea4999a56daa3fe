import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';

export type WideEncoding = 'utf-16le' | 'utf-16be';

/** Tells UTF-16 by its byte-order mark, or by the zero bytes of ASCII characters. */
export function wideEncodingOf(start: Uint8Array): WideEncoding | undefined {
  const [first, second, third, fourth] = start;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first > 0 && second === 0 && third > 0 && fourth === 0) return 'utf-16le';
  if (first === 0 && second > 0 && third === 0 && fourth > 0) return 'utf-16be';
  return undefined;
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = wideEncodingOf(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  if (encoding !== undefined) return new TextDecoder(encoding).decode(bytes);
  // Node 20's own decoder reads Windows-1252 as Latin-1, which loses "€" and the curly quotes.
  const iconv = createRequire(import.meta.url)('iconv-lite') as { decode(bytes: Buffer, encoding: string): string };
  return iconv.decode(Buffer.from(bytes), 'win1252');
}
