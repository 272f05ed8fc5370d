/** Checking every file of a container. @module */
import { isStowageError, type StowageError } from '../error.ts';
import { isTemporaryFailure } from '../http/retry.ts';
import type { AbortOptions, WorkOptions } from '../work.ts';
import type { Files, Item } from './contract.ts';
import { pathNotFound } from './create-files.ts';

const NOT_DAMAGE = ['ABORTED', 'IO_ERROR', 'SOURCE_CHANGED'];

/** The option that picks some of a container's files. */
export interface PathsOptions extends AbortOptions {
  /** Only these files and folders, with all that is under them. Default: everything. */
  readonly paths?: readonly string[] | undefined;
}

/** A file that could not be read whole and right. */
export interface FailedFile {
  readonly name: string;
  readonly error: StowageError;
}

/** What {@link verifyFiles} found. */
export interface Verification {
  /** Every file that was checked. One that passed has its `size`. */
  readonly files: readonly Item[];
  readonly failed: readonly FailedFile[];
}

/** Lists all that `paths` name, each item once. */
export async function selectItems(files: Files, { paths = [''], signal }: PathsOptions): Promise<Item[]> {
  const items = new Map<string, Item>();
  for (const path of paths) {
    const item = await files.stat(path, { signal });
    if (item === undefined) throw pathNotFound('file or folder', path);
    if (item.name !== '' || item.type !== 'folder') items.set(`${item.type} ${item.name}`, item);
    if (item.type !== 'folder') continue;
    for await (const inner of files.list(path, { recursive: true, signal }))
      items.set(`${inner.type} ${inner.name}`, inner);
  }
  return [...items.values()];
}

/**
 * Reads and checks every file, and goes on after one that is damaged.
 * @throws {StowageError} if the files cannot be listed, the disk or the network fails, or a limit is passed.
 */
export async function verifyFiles(
  files: Files,
  options: PathsOptions & WorkOptions = {},
): Promise<Verification> {
  const items = (await selectItems(files, options)).filter(({ type }) => type === 'file');
  const passed = new Map<string, Item>();
  const failed: FailedFile[] = [];

  async function check(some: readonly Item[], settings: WorkOptions): Promise<StowageError | undefined> {
    try {
      await files.readEach(
        some,
        async (item, copyTo) => {
          let size = 0;
          await copyTo((chunk) => {
            size += chunk.length;
          });
          passed.set(item.name, { ...item, size });
        },
        { ...settings, reuseBuffers: true },
      );
      return undefined;
    } catch (error) {
      if (!isStowageError(error) || isTemporaryFailure(error)) throw error;
      if (NOT_DAMAGE.includes(error.code) || error.details.option !== undefined) throw error;
      return error;
    }
  }

  const failure = await check(items, options);
  if (failure !== undefined && passed.size === items.length) throw failure;
  // A read of many files looks ahead, so its failure does not tell which file is damaged.
  for (const item of items.filter(({ name }) => !passed.has(name))) {
    const error = await check([item], { signal: options.signal });
    if (error !== undefined) failed.push({ name: item.name, error });
  }
  return { files: items.map((item) => passed.get(item.name) ?? item), failed };
}
