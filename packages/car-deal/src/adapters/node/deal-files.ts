/** A set of deals as the files of a directory. @module */
import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { escapeText, StowageError } from '@x/primitives';
import { removeOnExit, withFileErrors, writeFileAtomic } from '@x/primitives/node';
import {
  type FolderFile,
  type PackedFolder,
  type PendingDeal,
  type SplitOptions,
  writeFolderDeals,
} from '../../operations/write/write-folder.ts';

/** Options of {@link writeDealFiles}. */
export interface DealFilesOptions extends SplitOptions {
  /** Replaces all deals of an older set in the directory. Without it, an older set is `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** Runs once all deals are written, before they appear in the directory. If it throws, they are discarded. */
  readonly beforePublish?: ((packed: PackedDealFiles) => unknown) | undefined;
}

/** What {@link writeDealFiles} wrote. */
export interface PackedDealFiles extends PackedFolder {
  /** Each deal's file, such as `deals/03-of-11.deal`. */
  readonly paths: readonly string[];
}

const DEAL_FILE = /^\d+-of-\d+\.deal$/;

/**
 * Packs files into as many deal files as they need. All of them appear in `directory`, or none.
 * @throws {StowageError} `OUTPUT_EXISTS`, `NO_SPACE`, and as `writeFolder` does.
 * @example
 * ```js
 * import { writeDealFiles } from '@x/car-deal/node';
 *
 * const files = [{ name: 'video.mp4', content: new Uint8Array(20_000_000) }];
 * const { paths } = await writeDealFiles(files, 'deals', { split: 16 * 2 ** 20 });
 * console.log(paths.length); // 2
 * ```
 */
export async function writeDealFiles(
  files: Iterable<FolderFile>,
  directory: string,
  options: DealFilesOptions,
): Promise<PackedDealFiles> {
  const { overwrite, signal } = options;
  const writing = <T>(calls: () => T): Promise<T> => withFileErrors('write', directory, async () => calls());
  const created = await writing(() => mkdirSync(directory, { recursive: true }));
  const staging = join(directory, `.stowage-${crypto.randomUUID()}.partial`);
  const keep = removeOnExit(created ?? staging);
  const names: string[] = [];

  function save({ number, count, writeTo }: PendingDeal): Promise<unknown> {
    const name = `${String(number).padStart(String(count).length, '0')}-of-${count}.deal`;
    names.push(name);
    return writeFileAtomic(join(staging, name), writeTo, { signal });
  }

  function olderDeals(): string[] {
    const older = readdirSync(directory).filter((name) => DEAL_FILE.test(name));
    if (overwrite || older[0] === undefined) return older;
    throw new StowageError('OUTPUT_EXISTS', `${escapeText(join(directory, older[0]))} already exists`);
  }

  try {
    await writing(olderDeals);
    await writing(() => mkdirSync(staging));
    const written = await writeFolderDeals(files, save, options);
    const packed = { ...written, paths: names.map((name) => join(directory, name)) };
    await options.beforePublish?.(packed);
    // Synchronous, so that no signal handler can run while two sets are mixed.
    await writing(() => {
      const stale = new Set(olderDeals());
      for (const name of names) {
        renameSync(join(staging, name), join(directory, name));
        stale.delete(name);
      }
      for (const name of stale) rmSync(join(directory, name));
    });
    return packed;
  } catch (error) {
    if (created !== undefined) rmSync(created, { recursive: true, force: true });
    throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
    keep();
  }
}
