/** Writes a bundle's sections in the order of its layout. @module */
import {
  type ByteSink,
  type ByteSource,
  bufferResponse,
  type Content,
  chunksOf,
  collectBytes,
  describeValue,
  encodeUtf8,
  equalBytes,
  StowageError,
  sizeOf,
  throwIfAborted,
  type WorkOptions,
} from '@x/primitives';
import type { Entry } from '../../format/entry.ts';
import {
  encodeFrame,
  FRAME_SIZE,
  type Layout,
  type LayoutOptions,
  sectionsOf,
  sha256Code,
} from '../../format/layout.ts';
import type { IndexLimits } from '../../format/limits.ts';
import type { ChecksumHasher } from '../../hashing/checksum-hasher.ts';
import { EntryHasher } from '../../hashing/entry-hasher.ts';
import { withReusedBuffers } from '../buffer-reuse.ts';
import { type ChecksumOptions, createChecksumHasher } from '../checksums.ts';
import type { BundleInfo } from '../read/open-bundle.ts';
import { type BundleFile, metadataOf } from './bundle-file.ts';
import { IndexBuilder } from './index-builder.ts';

/** Options of the calls that write a bundle. */
export interface WriteOptions extends LayoutOptions, IndexLimits, WorkOptions {
  /** Set to false to leave out each entry's SHA-256, so that nothing can be verified. */
  readonly hash?: boolean | undefined;
  /** Allows a bundle whose files are all empty, which the Go SDK and the service would not make. */
  readonly allowEmpty?: boolean | undefined;
  /** Computes the on-chain checksums of the output in the same pass. */
  readonly checksums?: boolean | ChecksumOptions | undefined;
  /** Saves copying. The sink must not change a chunk, or use it after its promise settles. `writeFileAtomic`'s is such a sink. */
  readonly reuseBuffers?: boolean | undefined;
}

/** The bundle that was written. */
export interface WrittenBundle extends BundleInfo {
  /** The on-chain checksums, if the `checksums` option was set. */
  readonly checksums: readonly Uint8Array<ArrayBuffer>[] | undefined;
}

type SizeAndHash = Pick<Entry, 'size' | 'hash'>;

/** Up to this size, cutting bytes into chunks takes longer than writing them. */
const SMALL_ENTRY = 2 ** 16;

export class BundleWriter {
  readonly index: IndexBuilder;
  readonly #layout: Layout;
  readonly #options: WriteOptions;
  readonly #checksums: ChecksumHasher | undefined;
  readonly #sink: ByteSink;
  readonly #total: number | undefined;
  /** In the header-first layout, the writes of data that wait until the index has been written. */
  readonly #deferred: (() => Promise<unknown>)[] = [];
  /** What the sink is working on. */
  #writing: Promise<unknown> = Promise.resolve();
  #dataSize = 0;
  #done = 0;

  constructor(sink: ByteSink, layout: Layout, total: number | undefined, options: WriteOptions) {
    const { checksums } = options;
    this.index = new IndexBuilder(options);
    this.#layout = layout;
    this.#options = options;
    this.#checksums = checksums ? createChecksumHasher(checksums === true ? {} : checksums) : undefined;
    this.#sink = sink;
    this.#total = total;
  }

  /** Copies the data of an existing bundle, whose entries are in the index already. */
  async addData(data: Content, size: number): Promise<void> {
    this.#dataSize += size;
    const copy = (): Promise<SizeAndHash> =>
      this.#read({ name: 'the old bundle', content: data }, { hashes: false, writes: true });
    if (this.#layout === 'trailer') await copy();
    else this.#deferred.push(copy);
  }

  async addFile(file: BundleFile): Promise<void> {
    const { name, contentType, tags } = metadataOf(file);
    this.index.reserve({ name, tags });
    const hashes = this.#options.hash ?? true;
    const { size, hash } = await (this.#layout === 'trailer'
      ? this.#read(file, { hashes, writes: true })
      : this.#measureAndDefer(file));
    const offset = this.#dataSize;
    const hashAlgorithm = hashes ? sha256Code(this.#layout) : 0;
    this.index.add({ name, offset, size, hashAlgorithm, hash: hashes ? hash : undefined, contentType, tags });
    this.#dataSize += size;
  }

  async finish(): Promise<WrittenBundle> {
    const layout = this.#layout;
    const dataSize = this.#dataSize;
    const { entries } = this.index;
    checkHasData(entries.length, dataSize, this.#options);
    const index = this.index.finish();
    const frame = encodeFrame(index.size, layout);
    for (const part of layout === 'trailer' ? [...index.parts, frame] : [frame, ...index.parts]) {
      await this.#write(part);
    }
    for (const write of this.#deferred) await write();
    await this.drain();
    const size = dataSize + index.size + FRAME_SIZE;
    const checksums = this.#checksums?.digest().checksums;
    return { layout, size, ...sectionsOf(dataSize, index.size, layout), entries, checksums };
  }

  /** Waits until the sink is idle. */
  drain(): Promise<unknown> {
    return this.#writing;
  }

  /** Returns once the sink has been handed the chunk, so that it works while the next is read and hashed. */
  async #write(chunk: Uint8Array): Promise<void> {
    this.#checksums?.update(chunk);
    await this.#writing;
    throwIfAborted(this.#options.signal);
    this.#writing = Promise.resolve(this.#sink(chunk));
    // A failure is thrown at the next call; until then it must not count as unhandled.
    this.#writing.catch(() => {});
  }

  /** The index needs each hash before any data, so the content is read twice, and must not differ. */
  async #measureAndDefer({ name, content, size }: BundleFile): Promise<SizeAndHash> {
    const { signal } = this.#options;
    const plain = await bufferResponse(content, { signal });
    const held = { name, size, content: isStream(plain) ? await collectBytes(plain, { signal }) : plain };
    const first = await this.#read(held, { hashes: true, writes: false });
    this.#deferred.push(async () => {
      const second = await this.#read(held, { hashes: true, writes: true });
      if (equalBytes(first.hash as Uint8Array, second.hash as Uint8Array)) return;
      throw new StowageError('SOURCE_CHANGED', `${describeValue(name)} gave other bytes when read again`);
    });
    return first;
  }

  async #read(
    file: BundleFile,
    { hashes, writes }: Record<'hashes' | 'writes', boolean>,
  ): Promise<SizeAndHash> {
    const { signal, onProgress, reuseBuffers } = this.#options;
    const bytes = typeof file.content === 'string' ? encodeUtf8(file.content, 'the content') : file.content;
    const expected = file.size ?? sizeOf(bytes);
    const hasher = hashes ? new EntryHasher(expected) : undefined;
    const isSmall = expected !== undefined && expected > 0 && expected <= SMALL_ENTRY;
    const isOneChunk = isSmall && bytes instanceof Uint8Array && bytes.length === expected;
    // Chunks from a Blob or a ByteSource are safe to keep. Any other producer may overwrite a chunk with the next.
    const mustCopy = !reuseBuffers && !(bytes instanceof Blob || isSource(bytes));
    const content = reuseBuffers && !isSmall && isSource(bytes) ? withReusedBuffers(bytes) : bytes;
    const chunks = isOneChunk ? [bytes] : chunksOf({ name: file.name, size: expected, content }, { signal });
    let size = 0;
    for await (const chunk of chunks) {
      const { length } = chunk;
      // The sink works while we hash: on this chunk if buffers are reused, and otherwise on the previous one.
      if (writes && reuseBuffers) await this.#write(chunk);
      hasher?.update(chunk);
      size += length;
      if (!writes) continue;
      await (reuseBuffers ? this.drain() : this.#write(mustCopy ? new Uint8Array(chunk) : chunk));
      this.#done += length;
      onProgress?.({ done: this.#done, total: this.#total });
    }
    return { size, hash: hasher?.digest() };
  }
}

export function checkHasData(fileCount: number, dataSize: number, { allowEmpty }: WriteOptions): void {
  if (fileCount === 0) throw new StowageError('EMPTY_CONTENT', 'a bundle needs at least one file');
  if (dataSize > 0 || allowEmpty) return;
  throw new StowageError('EMPTY_CONTENT', 'a bundle needs at least one byte, and every file is empty');
}

/** Web streams, Node streams and iterators, which can be read only once. */
function isStream(content: Content): boolean {
  return ['getReader', 'pipe', 'next'].some((key) => key in Object(content));
}

function isSource(content: Content): content is ByteSource {
  return ['read', 'size'].every((key) => key in Object(content)) && !isStream(content);
}
