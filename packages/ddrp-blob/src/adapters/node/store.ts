/**
 * A replica in a directory. Each name's header and data are one file that is replaced by a rename,
 * so a reader, or a crash, finds the old version or the new one. See docs/formats/blob-store.md.
 * @module
 */
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { describeValue, escapeText, isStowageError, StowageError } from '@x/primitives';
import { readFileStart, withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import { parseName, sortNames } from '../../format/names.ts';
import { type BlobOptions, rulesOf } from '../../format/profiles.ts';
import { encodeSectorIndex } from '../../format/sector-index.ts';
import { fileOf } from '../../format/store-files.ts';
import {
  type BlobVersion,
  decodeName,
  decodeVersion,
  encodeVersion,
  MAX_HEAD_SIZE,
  maxFileSize,
} from '../../format/stored-version.ts';
import type { ListableReplica, Replica } from '../../operations/replica.ts';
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
  /** A file too damaged to tell its name is left out, and passed to `onDamaged`. */
  names(options?: { readonly onDamaged?: (file: string, error: StowageError) => void }): Promise<string[]>;
  /**
   * Deletes a name's version from this store, even a damaged one. Other replicas keep theirs.
   * @throws {StowageError} `BLOB_NOT_FOUND` or `LOCKED`.
   */
  remove(name: string): Promise<void>;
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

  function pathOf(name: string, extension: 'blob' | 'index' = 'blob'): string {
    parseName(name, rules);
    return join(directory, fileOf(name, extension));
  }

  async function load(name: string): Promise<BlobVersion | undefined> {
    const path = pathOf(name);
    const bytes = await readFileStart(path, maxFileSize(rules));
    const version = bytes && decodeVersion(bytes, escapeText(path), rules, options.backend);
    if (version === undefined || version.header.name === name) return version;
    const message = `${escapeText(path)} holds ${describeValue(version.header.name)}, not ${describeValue(name)}`;
    throw new StowageError('INVALID_STORE', message);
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

  const names: DirectoryStore['names'] = async ({ onDamaged } = {}) => {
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
  };

  /** Runs `write` as the only writer of a name. */
  async function withName(name: string, write: () => Promise<void>): Promise<void> {
    parseName(name, rules);
    // Listed before locking: if no other writer is running by then, these files were left by killed ones.
    const unfinished = (await listDirectory(directory)).filter((entry) => UNFINISHED_FILE.test(entry));
    const locked = async ({ isOnlyHolder }: { isOnlyHolder: boolean }): Promise<void> => {
      if (isOnlyHolder) for (const entry of unfinished) await removeFile(join(directory, entry));
      await write();
    };
    await withLock(directory, locked, { scope: name });
  }

  async function revision(name: string): Promise<string | undefined> {
    const stats = await stat(pathOf(name), { bigint: true }).catch(() => undefined);
    return stats && `${stats.ino}-${stats.ctimeNs}-${stats.size}`;
  }

  return {
    profile,
    load,
    names,
    revision,

    update: (name, change) =>
      withName(name, async () => {
        // Another writer may have made the store since it was opened.
        const isNew = (await findProfile(directory, profile)) === undefined;
        const next = await change(await load(name));
        if (next !== undefined) {
          if (isNew) await createMarker(directory, profile);
          // Readers ignore an index that does not fit the blob file, so only the second write commits.
          await writeFileAtomic(pathOf(name, 'index'), encodeSectorIndex(next.blob), {
            overwrite: true,
            sync: false,
          });
          await writeFileAtomic(pathOf(name), encodeVersion(next), { overwrite: true });
        }
        // Even when nothing changed, so that running a killed command again completes the list.
        if (next !== undefined || !isNew) await updateNameList(directory, names);
      }),

    remove: (name) =>
      withName(name, async () => {
        if ((await revision(name)) === undefined) {
          throw new StowageError(
            'BLOB_NOT_FOUND',
            `${escapeText(directory)} has no version of ${describeValue(name)}`,
          );
        }
        await removeFile(pathOf(name, 'index'));
        await removeFile(pathOf(name));
        await updateNameList(directory, names);
      }),
  };
}

function removeFile(path: string): Promise<void> {
  return withFileErrors('remove', path, () => rm(path, { force: true }));
}
