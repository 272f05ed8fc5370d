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
import { addWarning, type BundleWarning, type Entry, refuseWarnings } from '../../format/entry.ts';
import { comparableHash, promisesSha256 } from '../../format/index-check.ts';
import type { Layout } from '../../format/layout.ts';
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
  readonly #options: ReadOptions;
  readonly #warnings: BundleWarning[] = [];
  readonly #total: number;
  readonly #damaged: string[] = [];
  #firstDamage = '';
  #done = 0;
  #verified = 0;
  #unverified = 0;

  /** @param toRead the entries whose bytes will pass through {@link hash}. */
  constructor(bundles: readonly Bundle[], toRead: readonly Entry[], options: ReadOptions) {
    for (const { reason, message, count } of bundles.flatMap(({ warnings }) => warnings)) {
      addWarning(this.#warnings, reason, () => message, count);
    }
    this.#options = options;
    this.#total = totalSize(toRead);
  }

  /** Returns the SHA-256 of the chunks, and passes them on. */
  async hash({ size }: Entry, chunks: AsyncIterable<Uint8Array>, sink?: ByteSink): Promise<Uint8Array> {
    const hasher = new EntryHasher(size);
    await yieldToEventLoop(this.#options.signal);
    for await (const chunk of chunks) {
      hasher.update(chunk);
      this.#done += chunk.length;
      if (sink !== undefined) await sink(chunk);
      this.#options.onProgress?.({ done: this.#done, total: this.#total });
    }
    return hasher.digest();
  }

  compare(entry: Entry, layout: Layout, found: Uint8Array): void {
    const expected = comparableHash(entry);
    if (expected === undefined) {
      this.#unverified++;
    } else if (equalBytes(expected, found)) {
      this.#verified++;
    } else if (promisesSha256(entry, layout)) {
      this.#damaged.push(entry.name);
      this.#firstDamage ||= `expected ${describeValue(entry.name)} to have SHA-256 ${formatHex(expected)}, got ${formatHex(found)}`;
    } else {
      this.#unverified++;
      const describe = (): string => `${describeValue(entry.name)} has a hash that is not its SHA-256`;
      addWarning(this.#warnings, 'unknown-algo', describe);
    }
  }

  /** Throws for any fault that has been found so far. */
  check(): void {
    const names = this.#damaged;
    if (names.length > 0) {
      const others = names.length > 1 && `${names.length} entries differ in all`;
      // A gap is the only other sign of a file that merely ends with a bundle.
      const gap = this.#warnings.find(({ reason }) => reason === 'gap')?.message;
      const message = [this.#firstDamage, others, gap].filter(Boolean).join('; ');
      throw new StowageError('HASH_MISMATCH', message, { details: { reason: 'hash-mismatch', names } });
    }
    if (this.#options.strict) refuseWarnings(this.#warnings);
  }

  report(): ReadReport {
    this.check();
    return { verified: this.#verified, unverified: this.#unverified, warnings: this.#warnings };
  }
}

export function totalSize(entries: readonly Entry[]): number {
  return entries.reduce((total, { size }) => total + size, 0);
}
