/** Puts one payload through a pipeline, and joins the roots of its tasks into a piece. @module */
import { StreamingTree, zeroRoot } from '@x/merkle';
import { type ByteSource, type Content, chunksOf, sizeOf } from '@x/primitives';
import { type ExactPiece, pieceSizeFor } from '../../format/piece.ts';
import { heightFor, tallestSubtree } from '../../hashing/kernel.ts';
import type { OwnedFile, Pipeline, RangeHandler } from './pipeline.ts';
import { START_LENGTH } from './runtime.ts';

/** All but `checkLength` are called in the order of the pipeline. */
export interface PayloadHandler<Found = ExactPiece> {
  /** The most bytes that `checkLength` accepts, where that is known. */
  readonly maxLength?: number | undefined;
  /** Throws to refuse a length, before the bytes that make it are used. */
  checkLength?(length: number, isFinal: boolean): void;
  onStart?(bytes: Uint8Array): void;
  /** The next bytes were hashed. Whether `bytes` is given depends on the pipeline. */
  onData(length: number, bytes: Uint8Array<ArrayBuffer> | undefined): unknown;
  /** The next bytes are zeros that were not read. */
  onZeros(length: number): unknown;
  onPiece(piece: Found): unknown;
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
  const chunks = withLengthChecks(chunksOf(content as Content, { signal: pipeline.signal }), handler);
  const maxLength = size ?? handler.maxLength ?? Number.POSITIVE_INFINITY;
  return joinTasks(pipeline, handler, (tasks) => pipeline.addChunks(chunks, 0, maxLength, tasks));
}

/** `start` must be a multiple of the piece's capacity, as it is in a deal. */
export function addPayloadRange(
  pipeline: Pipeline,
  source: ByteSource,
  start: number,
  length: number,
  handler: PayloadHandler,
): Promise<void> {
  return joinTasks(pipeline, handler, (tasks) => pipeline.addRange(source, start, length, tasks));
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

/** Joins the roots of the tasks that `addTasks` adds into one piece. */
async function joinTasks(
  pipeline: Pipeline,
  handler: PayloadHandler,
  addTasks: (tasks: RangeHandler) => Promise<void>,
): Promise<void> {
  const tree = new StreamingTree(pipeline.tier);
  let payloadSize = 0;

  /** Covers what was skipped since the last root with as few zero subtrees as possible. */
  function appendHole(): void {
    for (;;) {
      const covered = (tree.leafCount / 4) * 127;
      if (covered === payloadSize) return;
      const height = tallestSubtree(covered, payloadSize - covered);
      tree.append(zeroRoot(pipeline.tier, height), height);
    }
  }

  await addTasks({
    onHashed(_position, lengths, { roots, bytes, start }) {
      const [length] = lengths as [number];
      if (payloadSize === 0) handler.onStart?.(start ?? (bytes as Uint8Array).slice(0, START_LENGTH));
      appendHole();
      tree.append(roots, heightFor(length));
      payloadSize += length;
      return handler.onData(length, bytes);
    },
    onHole(_position, length) {
      payloadSize += length;
      return handler.onZeros(length);
    },
  });
  await pipeline.addStep(() => {
    // A hole at the end needs no nodes, because the tree is filled up with zeros anyway.
    const root = tree.root(heightFor(payloadSize));
    return handler.onPiece({ root, size: pieceSizeFor(payloadSize), payloadSize });
  });
}
