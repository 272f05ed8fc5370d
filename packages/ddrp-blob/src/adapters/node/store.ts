/**
 * A replica in a directory. Each name's header and data are one file that is replaced by a rename,
 * so a reader, or a crash, finds the old version or the new one. See docs/formats/blob-store.md.
 * @module
 */
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import {
  describeValue,
  encodeUtf8,
  escapeText,
  formatHex,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { readFileStart, withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import { formatDocument, parseDocument, readProfile } from '../../format/documents.ts';
import { parseName } from '../../format/names.ts';
import { type BlobOptions, blobSize, type Profile, rulesOf } from '../../format/profiles.ts';
import {
  type BlobVersion,
  decodeName,
  decodeVersion,
  encodeVersion,
  MAX_OVERHEAD,
} from '../../format/stored-version.ts';
import { blake2b256 } from '../../hashing/tiers.ts';
import type { Replica } from '../../operations/replica.ts';

export interface StoreOptions extends BlobOptions {
  /** Set to false to refuse a directory that is no store yet. It becomes one with its first version. */
  readonly create?: boolean | undefined;
}

export interface BlobStore extends Replica {
  /** Top-level names first, so that they can be synced in this order. */
  names(): Promise<string[]>;
}

const MARKER = 'store.json';
const VERSION_FILE = /^[0-9a-f]{64}\.blob$/;
const UNFINISHED_FILE = /^\.stowage-.*\.partial$/;

/**
 * A store has one profile: its own if it exists, else `profile`. Opening writes nothing.
 * @throws {StowageError} `INVALID_STORE`, `PROFILE_MISMATCH` or `UNSUPPORTED_VERSION`.
 */
export async function openStore(directory: string, options: StoreOptions = {}): Promise<BlobStore> {
  const found = await findProfile(directory, options.profile && rulesOf(options.profile).profile);
  if (found === undefined && options.create === false) {
    throw new StowageError('FILE_NOT_FOUND', `there is no blob store at ${escapeText(directory)}`);
  }
  const rules = rulesOf(found ?? options.profile);
  const { profile } = rules;

  // A subdomain may hold slashes, or differ from another only by case, so it cannot name a file.
  function pathOf(name: string): string {
    parseName(name, rules);
    return join(directory, `${formatHex(blake2b256(encodeUtf8(name)))}.blob`);
  }

  async function load(name: string): Promise<BlobVersion | undefined> {
    const path = pathOf(name);
    const bytes = await readFileStart(path, blobSize(profile) + MAX_OVERHEAD);
    const version = bytes && decodeVersion(bytes, escapeText(path), rules, options.backend);
    if (version === undefined || version.header.name === name) return version;
    const message = `${escapeText(path)} holds ${describeValue(version.header.name)}, not ${describeValue(name)}`;
    throw new StowageError('INVALID_STORE', message);
  }

  return {
    profile,
    load,
    async update(name, change) {
      const path = pathOf(name);
      await withLock(directory, async () => {
        // Another writer may have made the store since it was opened.
        const isNew = (await findProfile(directory, profile)) === undefined;
        await removeUnfinished(directory);
        const next = await change(await load(name));
        if (next === undefined) return;
        if (isNew) await writeFileAtomic(join(directory, MARKER), formatDocument('store', { profile }));
        await writeFileAtomic(path, encodeVersion(next), { overwrite: true });
      });
    },
    async names() {
      const names: string[] = [];
      for (const file of (await listDirectory(directory)).filter((entry) => VERSION_FILE.test(entry))) {
        const path = join(directory, file);
        const start = await readFileStart(path, MAX_OVERHEAD);
        if (start !== undefined) names.push(decodeName(start, escapeText(path)));
      }
      return names.sort().sort((a, b) => Number(a.includes('.')) - Number(b.includes('.')));
    },
  };
}

/** The profile of an existing store. A directory with other people's files is never taken over. */
async function findProfile(directory: string, wanted: Profile | undefined): Promise<Profile | undefined> {
  const visible = (await listDirectory(directory)).filter((entry) => !entry.startsWith('.'));
  const marker = await readFileStart(join(directory, MARKER), MAX_OVERHEAD);
  const where = escapeText(directory);
  if (marker === undefined) {
    if (visible.length === 0) return undefined;
    throw new StowageError(
      'INVALID_STORE',
      `${where} is neither empty nor a blob store: it has no ${MARKER}`,
    );
  }
  const profile = readProfile(parseDocument('store', marker, 'INVALID_STORE').get('profile'));
  if (wanted === undefined || wanted === profile) return profile;
  throw new StowageError('PROFILE_MISMATCH', `${where} is a ${profile} store, not a ${wanted} one`);
}

/** What a killed writer left. Only the holder of the lock may call this. */
async function removeUnfinished(directory: string): Promise<void> {
  for (const entry of (await listDirectory(directory)).filter((name) => UNFINISHED_FILE.test(name))) {
    await withFileErrors('clean', directory, () => rm(join(directory, entry), { force: true }));
  }
}

async function listDirectory(directory: string): Promise<string[]> {
  try {
    return await withFileErrors('read', directory, () => readdir(directory));
  } catch (error) {
    if (isStowageError(error, 'FILE_NOT_FOUND')) return [];
    throw error;
  }
}
