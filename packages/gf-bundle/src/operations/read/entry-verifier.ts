/** Compares entries with their hashes as they are read, and counts the results. @module */
import {
  type ByteSink,
  describeValue,
  equalBytes,
  formatHex,
  StowageError,
  type WorkOptions,
  yieldToEventLoop,
} from '@x/primitives';
import { type BundleWarning, type Entry, refuseWarnings, Warnings } from '../../format/entry.ts';
import { comparableHash, promisesSha256 } from '../../format/index-check.ts';
import { EntryHasher } from '../../hashing/entry-hasher.ts';
import type { Bundle, OpenOptions } from './open-bundle.ts';

/** Options of the calls that read entries. */
export interface ReadOptions extends OpenOptions, WorkOptions {}

/** How many of the entries that were read could be verified. */
export interface ReadReport {
  /** How many entries matched their SHA-256. */
  readonly verified: number;
  /** How many had no SHA-256 to match. Nothing is known about their bytes. */
  readonly unverified: number;
  readonly warnings: readonly BundleWarning[];
}

export class EntryVerifier {
  readonly #bundle: Bundle;
  readonly #options: ReadOptions;
  readonly #warnings: Warnings;
  readonly #total: number;
  readonly #damaged: string[] = [];
  #firstDamage = '';
  #done = 0;
  #verified = 0;
  #unverified = 0;

  /** @param toRead the entries whose bytes will pass through {@link hash}. */
  constructor(bundle: Bundle, toRead: readonly Entry[], options: ReadOptions) {
    this.#bundle = bundle;
    this.#options = options;
    this.#warnings = new Warnings(bundle.warnings);
    this.#total = totalSize(toRead);
  }

  /** Returns the SHA-256 of the chunks, and passes them on. */
  async hash({ size }: Entry, chunks: AsyncIterable<Uint8Array>, sink?: ByteSink): Promise<Uint8Array> {
    const hasher = new EntryHasher(size);
    await yieldToEventLoop(this.#options.signal);
    for await (const chunk of chunks) {
      hasher.update(chunk);
      this.#done += chunk.length;
      // Copy a view of a larger buffer, so that a sink can keep or transfer it without affecting other entries.
      if (sink !== undefined)
        await sink(chunk.length < chunk.buffer.byteLength ? new Uint8Array(chunk) : chunk);
      this.#options.onProgress?.({ done: this.#done, total: this.#total });
    }
    return hasher.digest();
  }

  compare(entry: Entry, found: Uint8Array): void {
    const expected = comparableHash(entry);
    if (expected === undefined) {
      this.#unverified++;
    } else if (equalBytes(expected, found)) {
      this.#verified++;
    } else if (promisesSha256(entry, this.#bundle.layout)) {
      this.#damaged.push(entry.name);
      this.#firstDamage ||= `expected ${describeValue(entry.name)} to have SHA-256 ${formatHex(expected)}, got ${formatHex(found)}`;
    } else {
      this.#unverified++;
      const describe = (): string => `${describeValue(entry.name)} has a hash that is not its SHA-256`;
      this.#warnings.add('unknown-algo', describe);
    }
  }

  /** Throws for any fault that has been found so far. */
  check(): void {
    const names = this.#damaged;
    if (names.length > 0) {
      const others = names.length > 1 && `${names.length} entries differ in all`;
      // A gap is the only other sign of a file that merely ends with a bundle.
      const gap = this.#bundle.warnings.find(({ reason }) => reason === 'gap')?.message;
      const message = [this.#firstDamage, others, gap].filter(Boolean).join('; ');
      throw new StowageError('HASH_MISMATCH', message, { details: { reason: 'hash-mismatch', names } });
    }
    if (this.#options.strict) refuseWarnings(this.#warnings.list());
  }

  report(): ReadReport {
    this.check();
    return { verified: this.#verified, unverified: this.#unverified, warnings: this.#warnings.list() };
  }
}

export function totalSize(entries: readonly Entry[]): number {
  return entries.reduce((total, { size }) => total + size, 0);
}
