/** A set of deals as the files of a directory. @module */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type FolderWriter, type InputsOption, writeFileAtomic, writeFolderAtomic } from '@x/primitives/node';
import type { FolderItem } from '../../operations/write/folder-input.ts';
import {
  type PackedFolder,
  type PendingDeal,
  type SplitOptions,
  writeFolderDeals,
} from '../../operations/write/write-folder.ts';

/** Options of {@link writeDealFiles}. */
export interface DealFilesOptions extends SplitOptions, InputsOption {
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
 * console.log(paths.length); // 3
 * ```
 */
export async function writeDealFiles(
  files: Iterable<FolderItem>,
  directory: string,
  options: DealFilesOptions,
): Promise<PackedDealFiles> {
  const { overwrite, inputs, signal } = options;
  async function build(folder: FolderWriter): Promise<PackedDealFiles> {
    const paths: string[] = [];
    function save({ number, count, writeTo }: PendingDeal): Promise<unknown> {
      const name = `${String(number).padStart(String(count).length, '0')}-of-${count}.deal`;
      paths.push(join(directory, name));
      return writeFileAtomic(folder.stagedPath(name), writeTo, { signal });
    }
    const packed = { ...(await writeFolderDeals(files, save, options)), paths };
    await options.beforePublish?.(packed);
    return packed;
  }
  return writeFolderAtomic(directory, build, { overwrite, inputs, signal, replaces: findDealNames });
}

/** The paths of the deals that {@link writeDealFiles} would replace in `directory`. Leave them out of its input. */
export async function findDealFiles(directory: string): Promise<string[]> {
  return (await findDealNames(directory)).map((name) => join(directory, name));
}

async function findDealNames(directory: string): Promise<string[]> {
  const children = await readdir(directory, { withFileTypes: true }).catch(() => []);
  return children
    .filter((child) => !child.isDirectory() && DEAL_FILE.test(child.name))
    .map(({ name }) => name);
}
