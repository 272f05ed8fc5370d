/** A set of deals as the files of a directory. @module */
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  type FolderWriter,
  findKilledWrites,
  type InputsOption,
  withFileErrors,
  writeFileAtomic,
  writeFolderAtomic,
} from '@x/primitives/node';
import type { FolderItem } from '../../operations/write/folder-input.ts';
import {
  type PackedFolder,
  packFolder,
  type ResumableDeal,
  type SplitOptions,
} from '../../operations/write/write-folder.ts';
import { matchDealFile } from './kept-deal.ts';
import { keepAs } from './resume.ts';

/** Options of {@link writeDealFiles}. */
export interface DealFilesOptions extends SplitOptions, InputsOption {
  /** Replaces all deals of an older set in the directory, except the base's. Without it, that is `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** Runs once all deals are written, before they appear in the directory. If it throws, they are discarded. */
  readonly beforePublish?: ((packed: PackedDealFiles) => unknown) | undefined;
}

/** What {@link writeDealFiles} wrote. */
export interface PackedDealFiles extends PackedFolder {
  /** Each deal's file, such as `deals/03-of-11.deal`. */
  readonly paths: readonly string[];
  /** How many deals were kept from a run that was killed. */
  readonly resumed: number;
}

const DEAL_FILE = /^\d+-of-\d+\.deal$/;

/**
 * Packs files into as many deal files as they need. All of them appear in `directory`, or none. If the process
 * is killed, the next call keeps the deals that were finished, provided that it would write the same bytes.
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
  const { overwrite, inputs, signal, base } = options;
  async function build(folder: FolderWriter): Promise<PackedDealFiles> {
    const killed = await findKilledWrites(directory);
    const paths: string[] = [];
    let resumed = 0;
    async function save({ number, count, writeTo, keep }: ResumableDeal): Promise<void> {
      const name = `${String(number).padStart(String(count).length, '0')}-of-${count}.deal`;
      const staged = folder.stagedPath(name);
      paths.push(join(directory, name));
      for (const path of killed.map((write) => join(write.folder, name)).filter(existsSync)) {
        if (!(await keep((segments, size) => matchDealFile(path, segments, size, options)))) continue;
        await withFileErrors('write', staged, () => keepAs(path, staged));
        resumed++;
        return;
      }
      await writeFileAtomic(staged, writeTo, { signal });
    }
    const packed = { ...(await packFolder(files, save, options)), paths, resumed };
    await options.beforePublish?.(packed);
    return packed;
  }

  // The directory may hold the base too. Those deals stay, and the new ones simply join them.
  const baseEndings = base?.versions?.map(({ dealCount }) => `-of-${dealCount}.deal`) ?? [];
  const isOfBase = (name: string): boolean => baseEndings.some((ending) => name.endsWith(ending));
  const replaces = async (folder: string): Promise<string[]> =>
    (await findDealNames(folder)).filter((name) => !isOfBase(name));
  const names = await findDealNames(directory);
  const joinsBase = names.length > 0 && names.every(isOfBase);
  return writeFolderAtomic(directory, build, {
    overwrite,
    inputs,
    signal,
    replaces: joinsBase ? undefined : replaces,
  });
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
