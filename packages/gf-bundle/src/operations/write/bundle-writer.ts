/** Puts a bundle's sections out in the order of its layout. @module */
import {
  type ByteSink,
  type ByteSource,
  type Content,
  chunksOf,
  collectBytes,
  describeValue,
  encodeUtf8,
  equalBytes,
  StowageError,
  sizeOf,
  type WorkOptions,
} from '@x/primitives';
import {
  encodeFrame,
  FRAME_SIZE,
  type Layout,
  type LayoutOptions,
  sectionsOf,
  sha256Code,
} from '../../format/layout.ts';
import type { IndexLimits } from '../../format/limits.ts';
import { ChecksumHasher, type ChecksumOptions } from '../../hashing/checksum-hasher.ts';
import { EntryHasher } from '../../hashing/entry-hasher.ts';
import { borrowFrom } from '../buffer-reuse.ts';
import type { BundleInfo } from '../read/open-bundle.ts';
import { type BundleFile, checkPromisedSize, labelsOf } from './bundle-file.ts';
import { IndexBuilder } from './index-builder.ts';
import { Output } from './output.ts';

export interface WriteOptions extends LayoutOptions, IndexLimits, WorkOptions {
  /** Set to false to leave out each entry's SHA-256, so that nothing can be verified. */
  readonly hash?: boolean | undefined;
  /** Allows a bundle whose files are all empty, which the Go SDK and the service would not make. */
  readonly allowEmpty?: boolean | undefined;
  /** Computes the on-chain checksums of the output in the same pass. */
  readonly checksums?: boolean | ChecksumOptions | undefined;
  /** Faster, for a sink that neither changes a chunk nor needs it after its promise settles, as `writeFileAtomic`'s. */
  readonly reuseBuffers?: boolean | undefined;
}

export interface WrittenBundle extends BundleInfo {
  /** If they were asked for. */
  readonly checksums: readonly Uint8Array<ArrayBuffer>[] | undefined;
}

interface Measure {
  readonly size: number;
  readonly hash: Uint8Array<ArrayBuffer> | undefined;
}

/** Up to this size, cutting bytes into chunks takes longer than writing them. */
const SMALL_ENTRY = 2 ** 16;

export class BundleWriter {
  readonly index: IndexBuilder;
  readonly #layout: Layout;
  readonly #options: WriteOptions;
  readonly #checksums: ChecksumHasher | undefined;
  readonly #output: Output;
  readonly #total: number | undefined;
  /** What the header-first layout writes once its index is out. */
  readonly #deferred: (() => Promise<unknown>)[] = [];
  #dataSize = 0;
  #done = 0;

  constructor(sink: ByteSink, layout: Layout, total: number | undefined, options: WriteOptions) {
    const { checksums } = options;
    this.index = new IndexBuilder(options);
    this.#layout = layout;
    this.#options = options;
    this.#checksums = checksums ? new ChecksumHasher(checksums === true ? {} : checksums) : undefined;
    this.#output = new Output(sink, this.#checksums, options);
    this.#total = total;
  }

  /** Adds bytes that are in the index already. */
  async addData(data: Content, size: number): Promise<void> {
    this.#dataSize += size;
    const copy = (): Promise<Measure> => this.#read(data, { hashes: false, writes: true });
    if (this.#layout === 'trailer') await copy();
    else this.#deferred.push(copy);
  }

  async addFile(file: BundleFile): Promise<void> {
    const labels = labelsOf(file);
    this.index.reserve(labels);
    const hashes = this.#options.hash ?? true;
    const { size, hash } = await (this.#layout === 'trailer'
      ? this.#read(file.content, { hashes, writes: true }, file.size)
      : this.#measureAndDefer(file));
    checkPromisedSize(file, size);
    this.index.add({
      name: labels.name,
      offset: this.#dataSize,
      size,
      hashAlgorithm: hashes ? sha256Code(this.#layout) : 0,
      hash: hashes ? hash : undefined,
      contentType: labels.contentType,
      tags: labels.tags,
    });
    this.#dataSize += size;
  }

  async finish(): Promise<WrittenBundle> {
    const [layout, dataSize, { entries }] = [this.#layout, this.#dataSize, this.index];
    checkHasData(entries.length, dataSize, this.#options);
    const index = this.index.finish();
    const frame = encodeFrame(index.size, layout);
    for (const part of layout === 'trailer' ? [...index.parts, frame] : [frame, ...index.parts]) {
      await this.#output.write(part);
    }
    for (const write of this.#deferred) await write();
    await this.drain();
    const size = dataSize + index.size + FRAME_SIZE;
    const checksums = this.#checksums?.digest().checksums;
    return { layout, size, ...sectionsOf(dataSize, index.size, layout), entries, checksums };
  }

  /** Waits until the sink is idle. */
  drain(): Promise<void> {
    return this.#output.drain();
  }

  /** The index needs each hash before any data, so the content is read twice, and must not differ. */
  async #measureAndDefer({ name, content }: BundleFile): Promise<Measure> {
    const { signal } = this.#options;
    const held = isStream(content) ? await collectBytes(content, { signal }) : content;
    const first = await this.#read(held, { hashes: true, writes: false });
    this.#deferred.push(async () => {
      const second = await this.#read(held, { hashes: true, writes: true });
      if (equalBytes(first.hash as Uint8Array, second.hash as Uint8Array)) return;
      throw new StowageError(
        'SOURCE_CHANGED',
        `${describeValue(name)} gave other bytes when it was read again`,
      );
    });
    return first;
  }

  async #read(
    content: Content,
    { hashes, writes }: Record<'hashes' | 'writes', boolean>,
    promisedSize?: number,
  ): Promise<Measure> {
    const { signal, onProgress, reuseBuffers } = this.#options;
    const bytes = typeof content === 'string' ? encodeUtf8(content, 'the content') : content;
    const hasher = hashes ? new EntryHasher(sizeOf(bytes) ?? promisedSize) : undefined;
    const isOneChunk = bytes instanceof Uint8Array && bytes.length > 0 && bytes.length <= SMALL_ENTRY;
    const mustCopy = !reuseBuffers && !givesChunksAway(content);
    const source = reuseBuffers && isSource(bytes) ? borrowFrom(bytes) : bytes;
    let size = 0;
    for await (const chunk of isOneChunk ? [bytes] : chunksOf(source, { signal })) {
      const { length } = chunk;
      // Either way the sink works while we hash: on this chunk if it is lent, else on the one before.
      if (writes && reuseBuffers) await this.#output.write(chunk);
      hasher?.update(chunk);
      size += length;
      if (!writes) continue;
      await (reuseBuffers ? this.drain() : this.#output.write(mustCopy ? new Uint8Array(chunk) : chunk));
      this.#done += length;
      onProgress?.({ done: this.#done, total: this.#total });
    }
    return { size, hash: hasher?.digest() };
  }
}

export function checkHasData(fileCount: number, dataSize: number, { allowEmpty }: WriteOptions): void {
  if (fileCount === 0) throw new StowageError('EMPTY_CONTENT', 'a bundle needs at least one file');
  if (dataSize > 0 || allowEmpty) return;
  throw new StowageError(
    'EMPTY_CONTENT',
    'a bundle needs at least one byte of data, and every file is empty',
  );
}

/** Web streams, Node streams and iterators, which can be read only once. */
function isStream(content: Content): boolean {
  return (
    typeof content === 'object' &&
    content !== null &&
    ['getReader', 'pipe', 'next'].some((key) => key in content)
  );
}

/** What a Blob or a ByteSource returns may be kept. Any other producer may refill its buffer. */
function givesChunksAway(content: Content): boolean {
  return content instanceof Blob || isSource(content);
}

function isSource(content: Content): content is ByteSource {
  return (
    typeof content === 'object' &&
    content !== null &&
    'read' in content &&
    'size' in content &&
    !isStream(content)
  );
}
