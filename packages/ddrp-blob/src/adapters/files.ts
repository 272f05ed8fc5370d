/** A replica, or a store at a URL, as `Files`. @module */
import { type AbortOptions, type Files, type Item, isStowageError, readRange } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { type HttpOptions, isTemporaryFailure } from '@x/primitives/http';
import { parseName } from '../format/names.ts';
import { passes } from '../format/profiles.ts';
import { verifyHeader } from '../format/seal.ts';
import { SparseBlob } from '../format/sparse-blob.ts';
import { idOf, openPartialBlob, type PartialBlob } from '../operations/read/partial-blob.ts';
import {
  explainIfStale,
  findPartition,
  loadHashed,
  lookUpOwner,
  type OwnerSource,
} from '../operations/read/read-blob.ts';
import type { ListableReplica } from '../operations/replica.ts';
import { type FileHost, openHostedBlob } from '../operations/sync/hosted-blob.ts';
import { keepRecent, readerOf, type VersionReader } from '../operations/sync/peer.ts';
import { sourceChanged, withRestarts } from '../operations/sync/restart.ts';
import { createHttpHost } from './http/client.ts';
import { openHttpPeer } from './http/peer.ts';

export type { Files, Item, Trust } from '@x/primitives';

/** Options of {@link openFiles}. Those of HTTP apply to a URL. */
export interface FilesOptions extends HttpOptions, AbortOptions {
  /**
   * The owner of the top-level names. With it, the trust is `identifier`: the owner signed each byte.
   * Without it, the trust is `index`: a blob is checked against the key that is stored with it. That shows
   * damage, but whoever has the store could have replaced both.
   */
  readonly owner?: OwnerSource | undefined;
}

interface Source extends Pick<ListableReplica, 'profile' | 'names'> {
  open(name: string, options: AbortOptions): Promise<VersionReader | undefined>;
}

/**
 * Opens a replica, or the store at a URL, as one file for each name that holds one. Each call sees the
 * present versions. A name that fails to verify is listed without a size, and reading it throws the reason.
 * A read throws `SOURCE_CHANGED` if its version is replaced before it has been fetched.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, putFile } from '@x/ddrp-blob';
 * import { openFiles } from '@x/ddrp-blob/files';
 *
 * const [replica, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await putFile(replica, 'my-name', 'hello, world', { signer });
 * const files = await openFiles(replica, { owner: signer.publicKey });
 * console.log(await new Response(files.read('my-name', { offset: 7 })).text()); // world
 * ```
 */
export async function openFiles(
  store: ListableReplica | string | URL,
  options: FilesOptions = {},
): Promise<Files> {
  const source =
    typeof store === 'string' || store instanceof URL ? await atUrl(store, options) : inReplica(store);
  const recent = new Map<string, PartialBlob>();
  /** Why the names that were listed without a size cannot be read. */
  const failures = new Map<string, unknown>();

  async function open(name: string, { signal }: AbortOptions): Promise<PartialBlob | undefined> {
    const version = await source.open(name, { signal });
    if (version === undefined) return undefined;
    const { topLevel, label } = parseName(name, source);
    const owner =
      label === undefined
        ? await lookUpOwner(options.owner ?? version.publicKey, name, { signal })
        : findPartition(await open(topLevel, { signal }), name);
    explainIfStale(version.header, owner, () => verifyHeader(version.header, owner));
    const known = recent.get(name);
    if (known?.id === idOf(version.header, owner)) return known;
    return keepRecent(recent, name, await openPartialBlob(version, owner, { signal }));
  }

  async function stat(name: string, { signal }: AbortOptions): Promise<Item | undefined> {
    if (!passes(() => parseName(name, source))) return undefined;
    const blob = await withRestarts(() => open(name, { signal }), { signal });
    return blob?.size === undefined ? undefined : { name, type: 'file', size: blob.size, id: blob.id };
  }

  async function list(_: string, { signal }: AbortOptions): Promise<Item[]> {
    const items: Item[] = [];
    function onDamaged(name: string, error: unknown): void {
      if (!isStowageError(error) || error.code === 'ABORTED' || isTemporaryFailure(error)) throw error;
      // Like a sync, leave out a subdomain whose partition the owner has taken back.
      if (error.details.staleSubdomain === name) return;
      failures.set(name, error);
      items.push({ name, type: 'file' });
    }
    for (const name of await source.names({ signal, onDamaged })) {
      const item = await stat(name, { signal }).catch((error) => onDamaged(name, error));
      if (item) items.push(item);
    }
    return items;
  }

  return createFiles({
    trust: options.owner === undefined ? 'index' : 'identifier',
    items: { stat, list },
    async readRange({ name, id }, offset, length, write, { signal }) {
      if (id === undefined) throw failures.get(name);
      const blob = recent.get(name) ?? (await open(name, { signal }));
      if (blob?.id !== id) throw sourceChanged(name);
      for await (const chunk of blob.read(offset, length, { signal })) await write(chunk);
    },
  });
}

async function atUrl(url: string | URL, options: FilesOptions): Promise<Source> {
  const { profile, names } = await openHttpPeer(url, options);
  const host = createHttpHost(url, options);
  const empty = new SparseBlob({ profile });
  return { profile, names, open: (name, work) => openHostedBlob(host, name, empty, work) };
}

/** Reads ranges of the replica's own files, if it has any, and otherwise loads whole versions. */
function inReplica(replica: ListableReplica): Source {
  const host: FileHost = {
    description: 'the store',
    async readRange(name, kind, start, end, options) {
      const file = await replica.openFile?.(name, kind);
      if (file === undefined) return undefined;
      const from = Math.min(start, file.size);
      const bytes = readRange(file, from, Math.min(end, file.size) - from, options);
      return { bytes: await bytes.finally(() => file.close()), isRange: true };
    },
    readBlobFile: async (name, maxSize, options) =>
      (await host.readRange(name, 'blob', 0, maxSize, options))?.bytes,
  };
  async function open(name: string, options: AbortOptions): Promise<VersionReader | undefined> {
    const hosted = await openHostedBlob(host, name, new SparseBlob(replica), options);
    if (hosted !== undefined) return hosted;
    const loaded = await loadHashed(replica, name, options);
    return loaded?.header.name === name ? readerOf(loaded) : undefined;
  }
  return { profile: replica.profile, names: (options) => replica.names(options), open };
}
