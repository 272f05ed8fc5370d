/** What every format opens as. @module */
import type { Sink } from '../sink.ts';
import type { AbortOptions, WorkOptions } from '../work.ts';

/**
 * What the bytes are checked against. An `identifier`, such as a CID or a public key, came from you, so nobody can
 * have changed the bytes. The container's own `index` of hashes, or a `checksum`, shows damage, but not who made it.
 */
export type Trust = 'identifier' | 'index' | 'checksum' | 'none';

/** A file, folder or symbolic link in a container. */
export interface Item {
  /** The whole path, with `/` between its parts. It is untrusted text, so check it before you use it as a file path. */
  readonly name: string;
  readonly type: 'file' | 'folder' | 'symlink';
  /** A file's length in bytes. It is absent where only reading the file would tell. */
  readonly size?: number | undefined;
  /** What a symbolic link points to. It is untrusted text, and is never followed. */
  readonly target?: string | undefined;
  readonly contentType?: string | undefined;
  /** What the format knows these bytes by, such as a CID or a hash. It changes when they do. */
  readonly id?: string | undefined;
  /** Present only where the files of one container differ in this. */
  readonly trust?: Trust | undefined;
  /**
   * What listing it showed. An item that is `missing`, or `unsupported` because it is no file that we can verify,
   * cannot be read. One that is `renamed` has a stored path that is not UTF-8, and `%XX` for its bytes.
   */
  readonly problem?: 'missing' | 'unsupported' | 'renamed' | undefined;
}

/** Options of {@link Files.list}. */
export interface ListOptions extends AbortOptions {
  /** Also lists what is in the folders below. */
  readonly recursive?: boolean | undefined;
}

/** Options of {@link Files.read}. A range that reaches past the end of the file is cut there. */
export interface RangeOptions extends WorkOptions {
  readonly offset?: number | undefined;
  readonly length?: number | undefined;
  /** Fails with `SOURCE_CHANGED` unless the file still has this `id`. Give it so that ranges of two versions never mix. */
  readonly id?: string | undefined;
  /**
   * Lets a chunk be overwritten once you ask for the next one or for the end, which saves time and memory. A chunk
   * that you hold when the read is cancelled stays as it is. Default: you may keep every chunk.
   */
  readonly reuseBuffers?: boolean | undefined;
}

/** Is called for each file in turn, and must call and await `copyTo` once. */
export type FileVisitor<I extends Item = Item> = (item: I, copyTo: (sink: Sink) => Promise<void>) => unknown;

/** The files in a container of any format. A format that holds one file lists one. */
export interface Files {
  /** The weakest trust of any of its files. */
  readonly trust: Trust;
  /** The container's own identifier, if it has one, to compare with one that you trust. */
  readonly id?: string | undefined;
  /** Sentences about what is odd, but does not stop the files from being read. */
  readonly warnings: readonly string[];
  /**
   * Lists a folder. The default is the top one.
   * @throws {StowageError} `PATH_NOT_FOUND` if there is no such folder.
   */
  list(folder?: string, options?: ListOptions): AsyncIterable<Item>;
  /** Returns `undefined` if nothing has that name. */
  stat(name: string, options?: AbortOptions): Promise<Item | undefined>;
  /**
   * Streams a file or a range of it, and yields only bytes that have been verified. Where a file has one hash
   * for all of it, the first read costs a pass over the whole file.
   * The stream fails with `PATH_NOT_FOUND` if there is no such file. Damage never looks like that to `isNotFound`.
   */
  read(name: string, options?: RangeOptions): ReadableStream<Uint8Array<ArrayBuffer>>;
  /**
   * Copies whole files that `list` or `stat` gave, in one pass and with fewer requests than `read` takes.
   * A file is verified only once its `copyTo` has succeeded. If that throws, discard what the sink received.
   * With `reuseBuffers`, a sink that is a function must be done with each chunk when its promise resolves.
   */
  readEach(
    items: readonly Item[],
    visit: FileVisitor,
    options?: WorkOptions & Pick<RangeOptions, 'reuseBuffers'>,
  ): Promise<void>;
}
