/** Writes a bundle's sections in the order of its layout. @module */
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
import type { ChecksumHasher } from '../../hashing/checksum-hasher.ts';
import { EntryHasher } from '../../hashing/entry-hasher.ts';
import { withReusedBuffers } from '../buffer-reuse.ts';
import { type ChecksumOptions, createChecksumHasher } from '../checksums.ts';
import type { BundleInfo } from '../read/open-bundle.ts';
import { type BundleFile, checkPromisedSize, metadataOf } from './bundle-file.ts';
import { IndexBuilder } from './index-builder.ts';
import { PipelinedSink } from './pipelined-sink.ts';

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

interface SizeAndHash {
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
  readonly #output: PipelinedSink;
  readonly #total: number | undefined;
  /** In the header-first layout, the writes of data that wait until the index has been written. */
  readonly #deferred: (() => Promise<unknown>)[] = [];
  #dataSize = 0;
  #done = 0;

  constructor(sink: ByteSink, layout: Layout, total: number | undefined, options: WriteOptions) {
    const { checksums } = options;
    this.index = new IndexBuilder(options);
    this.#layout = layout;
    this.#options = options;
    this.#checksums = checksums ? createChecksumHasher(checksums === true ? {} : checksums) : undefined;
    this.#output = new PipelinedSink(sink, this.#checksums, options);
    this.#total = total;
  }

  /** Copies the data of an existing bundle, whose entries are in the index already. */
  async addData(data: Content, size: number): Promise<void> {
    this.#dataSize += size;
    const copy = (): Promise<SizeAndHash> => this.#read(data, { hashes: false, writes: true });
    if (this.#layout === 'trailer') await copy();
    else this.#deferred.push(copy);
  }

  async addFile(file: BundleFile): Promise<void> {
    const metadata = metadataOf(file);
    this.index.reserve(metadata);
    const hashes = this.#options.hash ?? true;
    const { size, hash } = await (this.#layout === 'trailer'
      ? this.#read(file.content, { hashes, writes: true }, file.size)
      : this.#measureAndDefer(file));
    checkPromisedSize(file, size);
    this.index.add({
      name: metadata.name,
      offset: this.#dataSize,
      size,
      hashAlgorithm: hashes ? sha256Code(this.#layout) : 0,
      hash: hashes ? hash : undefined,
      contentType: metadata.contentType,
      tags: metadata.tags,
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
  async #measureAndDefer({ name, content }: BundleFile): Promise<SizeAndHash> {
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
  ): Promise<SizeAndHash> {
    const { signal, onProgress, reuseBuffers } = this.#options;
    const bytes = typeof content === 'string' ? encodeUtf8(content, 'the content') : content;
    const hasher = hashes ? new EntryHasher(sizeOf(bytes) ?? promisedSize) : undefined;
    const isOneChunk = bytes instanceof Uint8Array && bytes.length > 0 && bytes.length <= SMALL_ENTRY;
    const mustCopy = !reuseBuffers && !hasFreshChunks(content);
    const source = reuseBuffers && isSource(bytes) ? withReusedBuffers(bytes) : bytes;
    let size = 0;
    for await (const chunk of isOneChunk ? [bytes] : chunksOf(source, { signal })) {
      const { length } = chunk;
      // The sink works while we hash: on this chunk if buffers are reused, and otherwise on the previous one.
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

/** Chunks from a Blob or a ByteSource are safe to keep. Any other producer may overwrite a chunk with the next. */
function hasFreshChunks(content: Content): boolean {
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
