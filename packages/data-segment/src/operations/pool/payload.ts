/** Puts one payload through a pipeline, and joins the roots of its tasks into a piece. @module */
import { StreamingTree, zeroRoot } from '@x/merkle';
import { type ByteSource, type Content, chunksOf, sizeOf } from '@x/primitives';
import { type ExactPiece, pieceSizeFor } from '../../format/piece.ts';
import { heightFor, tallestSubtree } from '../../hashing/kernel.ts';
import type { Tier } from '../../hashing/tier.ts';
import type { OwnedFile, Pipeline, RangeHandler } from './pipeline.ts';
import type { HashResult } from './runtime.ts';

/** All but `checkLength` are called in the order of the pipeline. */
export interface PayloadHandler {
  /** The most bytes that `checkLength` accepts, where that is known. */
  readonly maxLength?: number | undefined;
  /** Throws to refuse a length, before the bytes that make it are used. */
  checkLength?(length: number, isFinal: boolean): void;
  /** The next bytes were hashed. Whether `bytes` is given depends on the pipeline. */
  onData(length: number, bytes: Uint8Array<ArrayBuffer> | undefined): unknown;
  /** The next bytes are zeros that were not read. */
  onZeros(length: number): unknown;
  onPiece(piece: ExactPiece): unknown;
}

/** The content of a file that is not open yet, as `listFiles` gives it. */
export interface UnopenedFile {
  open(): Promise<OwnedFile>;
}

/** Reading a file this small from start to end is quicker than opening it for random access, or for a worker. */
const SMALL_FILE_SIZE = 2 ** 16;

export async function addPayload(
  pipeline: Pipeline,
  content: Content | UnopenedFile,
  handler: PayloadHandler,
): Promise<void> {
  if (pipeline.readsFiles && isLargeFile(content, handler.maxLength)) {
    const file = await content.open();
    pipeline.own(file);
    return addPayload(pipeline, file, handler);
  }
  const size = sizeOf(content as Content);
  if (size !== undefined) handler.checkLength?.(size, true);
  if (size !== undefined && typeof content === 'object' && 'read' in content) {
    return addPayloadRange(pipeline, content as ByteSource, 0, size, handler);
  }
  const tree = new PayloadTree(pipeline.tier, handler);
  const chunks = withLengthChecks(chunksOf(content as Content, { signal: pipeline.signal }), handler);
  await pipeline.addChunks(chunks, 0, size ?? handler.maxLength ?? Number.POSITIVE_INFINITY, tree);
  await pipeline.addStep(() => handler.onPiece(tree.piece()));
}

/** `start` must be a multiple of the piece's capacity, as it is in a deal. */
export async function addPayloadRange(
  pipeline: Pipeline,
  source: ByteSource,
  start: number,
  length: number,
  handler: PayloadHandler,
): Promise<void> {
  const tree = new PayloadTree(pipeline.tier, handler);
  await pipeline.addRange(source, start, length, tree);
  await pipeline.addStep(() => handler.onPiece(tree.piece()));
}

/** Whether `content` is a file that is worth opening for random access. */
export function isLargeFile(
  content: Content | UnopenedFile,
  size: number = Number.POSITIVE_INFINITY,
): content is UnopenedFile {
  // Node's streams have an `open` method too, which means something else.
  const { open, read } = Object(content);
  return size > SMALL_FILE_SIZE && typeof open === 'function' && read === undefined;
}

async function* withLengthChecks(
  chunks: AsyncIterable<Uint8Array>,
  handler: PayloadHandler,
): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    handler.checkLength?.(length, false);
    yield chunk;
  }
  handler.checkLength?.(length, true);
}

class PayloadTree implements RangeHandler {
  readonly #tier: Tier;
  readonly #handler: PayloadHandler;
  readonly #tree: StreamingTree;
  #payloadSize = 0;

  constructor(tier: Tier, handler: PayloadHandler) {
    this.#tier = tier;
    this.#handler = handler;
    this.#tree = new StreamingTree(tier);
  }

  onHashed(_position: number, lengths: readonly number[], { roots, bytes }: HashResult): unknown {
    const [length] = lengths as [number];
    this.#appendHole();
    this.#tree.append(roots, heightFor(length));
    this.#payloadSize += length;
    return this.#handler.onData(length, bytes);
  }

  onHole(_position: number, length: number): unknown {
    this.#payloadSize += length;
    return this.#handler.onZeros(length);
  }

  /** A hole at the end needs no nodes, because the tree is filled up with zeros anyway. */
  piece(): ExactPiece {
    const payloadSize = this.#payloadSize;
    return { root: this.#tree.root(heightFor(payloadSize)), size: pieceSizeFor(payloadSize), payloadSize };
  }

  /** Covers what was skipped since the last root with as few zero subtrees as possible. */
  #appendHole(): void {
    for (;;) {
      const covered = (this.#tree.leafCount / 4) * 127;
      if (covered === this.#payloadSize) return;
      const height = tallestSubtree(covered, this.#payloadSize - covered);
      this.#tree.append(zeroRoot(this.#tier, height), height);
    }
  }
}
