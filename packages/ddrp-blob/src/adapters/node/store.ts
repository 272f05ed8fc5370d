/**
 * A replica in a directory. Each name's header and data are one file that is replaced by a rename,
 * so a reader, or a crash, finds the old version or the new one. See docs/formats/blob-store.md.
 * @module
 */
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { describeValue, escapeText, isStowageError, StowageError, withDetails } from '@x/primitives';
import { openFileSource, readFileStart, withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import { parseName, sortNames } from '../../format/names.ts';
import { type BlobOptions, rulesOf } from '../../format/profiles.ts';
import { encodeSectorIndex } from '../../format/store/sector-index.ts';
import { type FileKind, fileOf } from '../../format/store/store-files.ts';
import {
  type BlobVersion,
  decodeName,
  decodeVersion,
  encodeVersion,
  MAX_HEAD_SIZE,
  maxFileSize,
} from '../../format/store/stored-version.ts';
import {
  type ListableReplica,
  loadIfIntact,
  type NamesOptions,
  type Replica,
  undefinedOn,
} from '../../operations/replica.ts';
import { createMarker, findProfile, listDirectory, updateNameList } from './store-directory.ts';

/** Options of {@link openStore}. */
export interface StoreOptions extends BlobOptions {
  /** Set to false to refuse a directory that is not a store yet. Otherwise the first write makes it one. */
  readonly create?: boolean | undefined;
}

/** A replica that can list its names. */
export interface BlobStore extends Replica {
  /** Top-level names first, so that they can be synced in this order. */
  names(): Promise<string[]>;
}

/** A store in a directory. */
export interface DirectoryStore extends ListableReplica {
  /**
   * Deletes a name's version from this store, and returns the names that were deleted. Subdomains cannot be
   * verified without their top-level name, so `force` deletes them too. A damaged version is deleted
   * without `force`, and its subdomains stay, so that it can be synced again.
   * @throws {StowageError} `BLOB_NOT_FOUND`, `LOCKED`, or `STRANDED_DATA` if it has subdomains here.
   */
  remove(name: string, options?: { readonly force?: boolean | undefined }): Promise<string[]>;
}

const BLOB_FILE = /^[0-9a-f]{64}\.blob$/;
const UNFINISHED_FILE = /^\.stowage-.*\.partial$/;

/**
 * Opens the store in a directory, without writing anything. An existing store has its own profile, and a
 * new one gets `profile`. Different names can be written at the same time, from any number of processes.
 * @throws {StowageError} `INVALID_STORE`, `PROFILE_MISMATCH` or `UNSUPPORTED_VERSION`.
 * @example
 * ```js
 * import { createSigner, generateKey, putFile } from '@x/ddrp-blob';
 * import { openStore } from '@x/ddrp-blob/node';
 *
 * const store = await openStore('new-store');
 * await putFile(store, 'my-name', 'hello', { signer: createSigner(generateKey()) });
 * console.log(await store.names()); // [ 'my-name' ]
 * ```
 */
export async function openStore(directory: string, options: StoreOptions = {}): Promise<DirectoryStore> {
  const found = await findProfile(directory, options.profile && rulesOf(options.profile).profile);
  if (found === undefined && options.create === false) {
    throw new StowageError('FILE_NOT_FOUND', `there is no blob store at ${escapeText(directory)}`);
  }
  const rules = rulesOf(found ?? options.profile);
  const { profile } = rules;
  /** A file is named by its name's hash, so an entry here never goes out of date. */
  const nameByFile = new Map<string, string>();

  function pathOf(name: string, kind: FileKind = 'blob'): string {
    parseName(name, rules);
    return join(directory, fileOf(name, kind));
  }

  async function load(name: string): Promise<BlobVersion | undefined> {
    const path = pathOf(name);
    const bytes = await readFileStart(path, maxFileSize(rules));
    if (bytes === undefined) return undefined;
    try {
      const version = decodeVersion(bytes, escapeText(path), rules, options.backend);
      if (version.header.name === name) return version;
      const message = `${escapeText(path)} holds ${describeValue(version.header.name)}, not ${describeValue(name)}`;
      throw new StowageError('INVALID_STORE', message);
    } catch (error) {
      throw isStowageError(error, 'INVALID_STORE') ? withDetails(error, { damagedName: name }) : error;
    }
  }

  async function readName(file: string): Promise<string | undefined> {
    const where = escapeText(join(directory, file));
    const start = await readFileStart(join(directory, file), MAX_HEAD_SIZE);
    if (start === undefined) return undefined;
    const name = decodeName(start, where);
    if (fileOf(name, 'blob') !== file) {
      const message = `${where} is damaged: it holds ${describeValue(name)}, which belongs in another file`;
      throw new StowageError('INVALID_STORE', message);
    }
    nameByFile.set(file, name);
    return name;
  }

  async function names({ onDamaged }: NamesOptions = {}): Promise<string[]> {
    const listed: string[] = [];
    for (const file of (await listDirectory(directory)).filter((entry) => BLOB_FILE.test(entry))) {
      try {
        const name = nameByFile.get(file) ?? (await readName(file));
        if (name !== undefined) listed.push(name);
      } catch (error) {
        if (!isStowageError(error)) throw error;
        onDamaged?.(file, error);
      }
    }
    return sortNames(listed);
  }

  /** Runs `write` as the only writer of a name. */
  async function withName(name: string, write: () => Promise<void>): Promise<void> {
    parseName(name, rules);
    // Listed before locking. If no other writer is running once we have the lock, killed writers left these files.
    const unfinished = (await listDirectory(directory)).filter((entry) => UNFINISHED_FILE.test(entry));
    const locked = async ({ isOnlyHolder }: { isOnlyHolder: boolean }): Promise<void> => {
      if (isOnlyHolder) for (const entry of unfinished) await removeFile(join(directory, entry));
      await write();
    };
    await withLock(directory, locked, { scope: name });
  }

  const remove: DirectoryStore['remove'] = async (name, { force = false } = {}) => {
    if ((await readFileStart(pathOf(name), 0)) === undefined) {
      const message = `${escapeText(directory)} has no version of ${describeValue(name)}`;
      throw new StowageError('BLOB_NOT_FOUND', message);
    }
    const subdomains = (await names()).filter((other) => other.endsWith(`.${name}`));
    if (!force && subdomains.length > 0 && (await loadIfIntact({ load }, name)) !== undefined) {
      const message = `this store has subdomains of ${describeValue(name)}, such as ${describeValue(subdomains[0])}, which cannot be verified without it`;
      throw new StowageError('STRANDED_DATA', message, { details: { subdomains } });
    }
    // Subdomains go first, so that a removal which was interrupted can be run again.
    const removed = force ? [...subdomains, name] : [name];
    for (const each of removed) {
      await withName(each, async () => {
        await removeFile(pathOf(each, 'index'));
        await removeFile(pathOf(each));
        await updateNameList(directory, names);
      });
    }
    return removed;
  };

  return {
    profile,
    location: resolve(directory),
    load,
    names,
    openFile: async (name, kind) => undefinedOn('FILE_NOT_FOUND', openFileSource(pathOf(name, kind))),
    remove,

    update: (name, change) =>
      withName(name, async () => {
        // Another writer may have made the store since it was opened.
        const isNew = (await findProfile(directory, profile)) === undefined;
        const next = await change(await load(name));
        if (next !== undefined) {
          if (isNew) await createMarker(directory, profile);
          // Readers ignore an index that does not fit the blob file, so only the second write commits.
          const index = encodeSectorIndex(next.blob);
          await writeFileAtomic(pathOf(name, 'index'), index, { overwrite: true, sync: false });
          await writeFileAtomic(pathOf(name), encodeVersion(next), { overwrite: true });
        }
        // Even when nothing changed, so that running a killed command again completes the list.
        if (next !== undefined || !isNew) await updateNameList(directory, names);
      }),
  };
}

function removeFile(path: string): Promise<void> {
  return withFileErrors('remove', path, () => rm(path, { force: true }));
}
