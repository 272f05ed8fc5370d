/** Test data, made without the code under test. @module */
import { createCipheriv, createHash, hash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
export const unhex = (text: string): Uint8Array =>
  new Uint8Array(Buffer.from(text.replace(/^0x/, ''), 'hex'));
export const sha256Hex = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** How the vectors write bytes. */
export type VectorInput = { hex: string } | { zeros: number } | { pattern: string; length: number };

export function vectorBytes(input: VectorInput): Uint8Array {
  if ('hex' in input) return unhex(input.hex);
  if ('zeros' in input) return new Uint8Array(input.zeros);
  return new Uint8Array(patternBytes(input.pattern, input.length).subarray(0, input.length));
}

/** Many vectors are prefixes of one pattern, and a pattern takes a hash for every 32 bytes. */
const patterns = new Map<string, Buffer>();

function patternBytes(pattern: string, length: number): Buffer {
  const known = patterns.get(pattern) ?? Buffer.alloc(0);
  if (known.length >= length) return known;
  const bytes = Buffer.concat([known], 32 * Math.ceil(length / 32));
  const block = Buffer.concat([Buffer.from(pattern), Buffer.alloc(4)]);
  for (let offset = known.length; offset < bytes.length; offset += 32) {
    block.writeUInt32BE(offset / 32, block.length - 4);
    bytes.write(hash('sha256', block, 'binary'), offset, 'binary');
  }
  patterns.set(pattern, bytes);
  return bytes;
}

/** Incompressible bytes, the same for the same seed, and quick to make. */
export function seededBytes(length: number, seed: string | number = 0): Uint8Array<ArrayBuffer> {
  const key = createHash('sha256').update(String(seed)).digest();
  return new Uint8Array(createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length)));
}

/** Cuts `bytes` to `sizes`, in rotation, through one reused buffer: a consumer that keeps a chunk is caught. */
export function* inChunks(bytes: Uint8Array, sizes: readonly number[]): Generator<Uint8Array> {
  const buffer = new Uint8Array(Math.max(...sizes) + 1);
  for (let offset = 0, turn = 0; offset < bytes.length; turn++) {
    const chunk = bytes.subarray(offset, offset + (sizes[turn % sizes.length] as number));
    buffer.set(chunk, 1);
    yield buffer.subarray(1, 1 + chunk.length);
    offset += chunk.length;
  }
}

/** The ways in which editors and shells save the same text. */
export function savedForms(text: string): [name: string, bytes: Uint8Array][] {
  const utf16 = (value: string): Buffer => Buffer.from(value, 'utf16le');
  const crlf = `${text}\n`.replaceAll('\n', '\r\n');
  return [
    ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['CRLF', Buffer.from(crlf)],
    ['outer white space and blank lines', Buffer.from(`\n \t${text.replaceAll('\n', '\n\n')} \n\n`)],
    ['UTF-16LE as PowerShell saves it', utf16(`\ufeff${crlf}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE without a mark', utf16(text)],
  ];
}

export const readJson = (path: string | URL): unknown => JSON.parse(readFileSync(path, 'utf8'));

/** A file of the reference material beside the checkout, which may not be redistributed. Skip without it. */
export function referenceFile(path: string): string | undefined {
  const file = fileURLToPath(new URL(`../../../../shared/${path}`, import.meta.url));
  return existsSync(file) ? file : undefined;
}

/** For `toThrow`: a StowageError with this code, whose message matches if that is given. */
export function coded(code: string, message?: RegExp): Error {
  const wording = message === undefined ? {} : { message: expect.stringMatching(message) };
  return expect.objectContaining({ name: 'StowageError', code, ...wording });
}
