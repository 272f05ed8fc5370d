/** Gathers the entries of a bundle that is being written, within the limits that readers apply. @module */
import type { AbortOptions } from '@x/primitives';
import { createEntry, type Entry } from '../../format/entry.ts';
import { encodeIndex } from '../../format/index-codec.ts';
import { checkIndexSize, checkRecordCount, type IndexLimits } from '../../format/limits.ts';
import { forEachInSteps, STEP_LENGTH } from '../../format/steps.ts';
import { checkUniqueNames } from './bundle-file.ts';

export class IndexBuilder {
  readonly entries: Entry[] = [];
  readonly #options: IndexLimits & AbortOptions;
  readonly #names = new Set<string>();
  readonly #parts: Uint8Array[] = [];
  #records = 0;
  /** Entries that are not encoded yet. */
  readonly #pending: Entry[] = [];
  #size = 0;

  constructor(options: IndexLimits & AbortOptions) {
    this.#options = options;
  }

  /** Starts from an existing index. If its `encoded` bytes are given they are kept, so unknown fields survive. */
  async inherit(entries: readonly Entry[], encoded: Uint8Array | undefined): Promise<void> {
    await forEachInSteps(entries, this.#options, (entry) => {
      this.reserve(entry);
      if (encoded === undefined) this.add(entry);
      else this.entries.push(createEntry(entry, [...entry.tags]));
    });
    if (encoded !== undefined) this.#addPart(encoded);
  }

  /** Checks an entry's name and the limits, so that a bad entry is refused before its content is read. */
  reserve(entry: Pick<Entry, 'name' | 'tags'>): void {
    checkUniqueNames([entry], this.#names);
    this.#records += 1 + entry.tags.size;
    checkRecordCount(this.#records, this.#options, 'at least ');
  }

  add(entry: Entry): void {
    this.entries.push(createEntry(entry, [...entry.tags]));
    if (this.#pending.push(entry) === STEP_LENGTH) this.#addPart(encodeIndex(this.#pending.splice(0)));
  }

  finish(): { parts: readonly Uint8Array[]; size: number } {
    if (this.#pending.length > 0) this.#addPart(encodeIndex(this.#pending));
    return { parts: this.#parts, size: this.#size };
  }

  #addPart(part: Uint8Array): void {
    this.#size += part.length;
    checkIndexSize(this.#size, this.#options, 'at least ');
    this.#parts.push(part);
  }
}
