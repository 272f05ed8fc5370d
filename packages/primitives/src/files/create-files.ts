/** The rules of `Files` that are the same for every format: names, ranges, progress and cancelling. @module */
import { unshared } from '../bytes.ts';
import { checkInteger } from '../checks.ts';
import { describeValue, isNotFound, StowageError } from '../error.ts';
import { withSink } from '../sink.ts';
import { type AbortOptions, throwIfAborted, untilAborted, type WorkOptions } from '../work.ts';
import type { Files, FileVisitor, Item, ListOptions, RangeOptions, Trust } from './contract.ts';
import { FlatIndex, normalisePath } from './flat-index.ts';
import { SharedCache } from './shared-cache.ts';
import { createVerifier, fileChanged, type WholeFile, type Write, writeVerified } from './verified-cache.ts';

/** A file of up to this size is kept once it has been read whole, even if its format can verify ranges. */
const SMALL_FILE = 2 ** 16;
const MAX_FOUND_SIZE = 8 * 2 ** 20;

/** The tree of a format that has folders of its own. `list` is asked only about folders that exist. */
export interface ItemIndex<I extends Item = Item> {
  stat(name: string, options: AbortOptions): Promise<I | undefined>;
  list(folder: string, options: ListOptions): Promise<readonly I[]>;
}

/** Writes `length` bytes of a file, from `offset` on. */
type RangeReader<I> = (
  item: I,
  offset: number,
  length: number,
  write: Write,
  options: Pick<RangeOptions, 'signal' | 'reuseBuffers'>,
) => Promise<unknown>;

/** What {@link createFiles} needs of a format. It must have `readRange` or `readAll`, and gets back its own items. */
export interface Container<I extends Item = Item> {
  readonly trust: Trust;
  /** Give it only if the files can never change. */
  readonly id?: string | undefined;
  readonly warnings?: readonly string[] | undefined;
  /** The format's tree, or a flat list of files whose names imply their folders. */
  readonly items: readonly I[] | ItemIndex<I>;
  /**
   * Writes a range of a file that has a `size`, and verifies each chunk before it writes it. The reader keeps the
   * chunks. With `reuseBuffers`, it gives each one back when its write succeeds.
   */
  readonly readRange?: RangeReader<I> | undefined;
  /** Writes a whole file, and then throws unless it was right. */
  readAll?(item: I, write: Write, options: AbortOptions): Promise<unknown>;
  /** With `readAll`: writes a range without checking it. This spares a large file a second pass from its start. */
  readonly readUnverified?: RangeReader<I> | undefined;
  /** A quicker way to read many files than one by one. */
  readEach?(items: readonly I[], visit: FileVisitor<I>, options: WorkOptions): Promise<unknown>;
}

/**
 * Opens a container as `Files`. The protocol packages do this for their formats, and you can do it for yours.
 * @example
 * ```js
 * import { createFiles } from '@x/primitives/files';
 *
 * const files = createFiles({
 *   trust: 'none',
 *   items: [{ name: 'notes/a.txt', type: 'file' }],
 *   readAll: (_, write) => write(new TextEncoder().encode('hello, world')),
 * });
 * console.log(await new Response(files.read('notes/a.txt', { offset: 7 })).text()); // world
 * ```
 */
export function createFiles<I extends Item>(container: Container<I>): Files {
  const { trust, id, warnings = [], items } = container;
  const index: ItemIndex = 'stat' in items ? items : new FlatIndex(items);
  const verify = createVerifier();
  const found = new SharedCache(MAX_FOUND_SIZE, memoryOf);

  /** Finding a name in a tree reads blocks. A container that has an `id` cannot change, so the result is kept. */
  function find(path: string, signal: AbortSignal | undefined): Promise<Item | undefined> {
    const load = (): Promise<Item | undefined> => index.stat(path, { signal }).catch(asDamage);
    return id === undefined || index instanceof FlatIndex ? load() : found.get(path, load, signal);
  }

  async function stat(name: string, { signal }: AbortOptions = {}): Promise<Item | undefined> {
    throwIfAborted(signal);
    const path = normalisePath(name);
    // A flat format may have stored a name that is not a normal path.
    const exact = index instanceof FlatIndex && path !== name ? await index.stat(name) : undefined;
    if (exact !== undefined) return exact;
    return path === '' ? { name: '', type: 'folder' } : find(path, signal);
  }

  async function* list(folder = '', options: ListOptions = {}): AsyncGenerator<Item> {
    const found = await stat(folder, options);
    if (found?.type !== 'folder') throw pathNotFound('folder', folder);
    yield* await index.list(found.name, options).catch(asDamage);
  }

  async function readRange(item: I, options: RangeOptions, write: Write): Promise<void> {
    const { signal, onProgress, reuseBuffers, offset = 0, length = Number.MAX_SAFE_INTEGER } = options;
    checkInteger('offset', offset);
    checkInteger('length', length);
    const whole: WholeFile = {
      item,
      readAll: (take) => readAll(item, take, { signal }),
      readUnverified:
        container.readUnverified &&
        (async (...range) => container.readUnverified?.(item, ...range, { signal })),
    };
    const isSmallAndWhole = offset === 0 && (item.size as number) <= Math.min(length, SMALL_FILE);
    const isKept = !container.readRange || (isSmallAndWhole && item.id !== undefined);
    const verified = isKept ? await verify(whole, signal) : undefined;
    const size = verified?.size ?? (item.size as number);
    const start = Math.min(offset, size);
    const total = Math.min(length, size - start);
    if (total === 0 && size > 0) return;
    let done = 0;
    async function send(chunk: Uint8Array): Promise<void> {
      done += chunk.length;
      onProgress?.({ done, total });
      if (chunk.length > 0) await write(chunk);
    }
    if (verified) await writeVerified(whole, verified, { start, end: start + total, reuseBuffers }, send);
    else await container.readRange?.(item, start, total, send, { signal, reuseBuffers });
  }

  async function readAll(item: I, write: Write, options: AbortOptions): Promise<unknown> {
    if (container.readAll) return container.readAll(item, write, options);
    return container.readRange?.(item, 0, item.size as number, write, options);
  }

  async function readEach(files: readonly I[], visit: FileVisitor, options: WorkOptions): Promise<unknown> {
    if (container.readEach) return container.readEach(files, visit, options);
    const { signal, onProgress } = options;
    const total = files.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0) || undefined;
    let done = 0;
    for (const item of files) {
      await visit(item, (sink) =>
        withSink(sink, options, async (write) => {
          async function send(chunk: Uint8Array): Promise<void> {
            await write(chunk);
            done += chunk.length;
            onProgress?.({ done, total });
          }
          await readAll(item, send, { signal });
        }),
      );
    }
    return undefined;
  }

  return {
    trust,
    id,
    warnings,
    list,
    stat,
    read: (name, options = {}) =>
      streamOf(options, async (write, signal) => {
        const item = await stat(name, { signal });
        if (item?.type !== 'file') throw pathNotFound('file', name);
        if (options.id !== undefined && options.id !== item.id) throw fileChanged(name);
        await readRange(item as I, { ...options, signal }, write).catch(asDamage);
      }),
    async readEach(chosen, visit, options = {}) {
      throwIfAborted(options.signal);
      await readEach(chosen.filter(({ type }) => type === 'file') as I[], visit, options).catch(asDamage);
    },
  };
}

export function pathNotFound(kind: string, path: string): StowageError {
  return new StowageError('PATH_NOT_FOUND', `there is no ${kind} named ${describeValue(path)}`, {
    details: { path },
  });
}

/** Names that do not exist are not kept, because there is no end to them. */
function memoryOf(item: Item | undefined): number {
  return item === undefined ? Number.POSITIVE_INFINITY : 400 + 4 * item.name.length;
}

/** When a part of a listed file cannot be found, the file is damaged, not absent. */
function asDamage(error: unknown): never {
  if (!isNotFound(error)) throw error;
  throw new StowageError('MISSING_PART', (error as Error).message, { cause: error });
}

/** Starts `produce` at the first read, and lets each write wait for the next read. Cancelling the stream aborts it. */
function streamOf(
  options: AbortOptions,
  produce: (write: Write, signal: AbortSignal) => Promise<void>,
): ReadableStream<Uint8Array<ArrayBuffer>> {
  const stop = new AbortController();
  const { signal } = stop;
  let finished: Promise<void> | undefined;
  let onRead = (): void => {};

  function pull(controller: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>): void {
    async function write(chunk: Uint8Array): Promise<void> {
      throwIfAborted(signal);
      const nextRead = new Promise<void>((resolve) => {
        onRead = resolve;
      });
      controller.enqueue(unshared(chunk));
      await untilAborted(nextRead, signal);
    }
    onRead();
    finished ??= run(write)
      .then(() => controller.close())
      .catch((error) => controller.error(error));
  }

  /** Does without `AbortSignal.any`, whose weak references make a small read twice as costly to collect. */
  function run(write: Write): Promise<void> {
    if (options.signal?.aborted) stop.abort(options.signal.reason);
    const produced = produce(write, signal);
    untilAborted(produced, options.signal).catch(() => stop.abort(options.signal?.reason));
    return produced;
  }

  function cancel(): Promise<void> | undefined {
    stop.abort();
    return finished;
  }

  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}
