/** Names the files that depend on missing or damaged blocks. @module */
import { isStowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { KEY_SIZE } from '../../format/block-index.ts';
import { parseCid } from '../../format/cid-text.ts';
import type { DealSet, Version } from './deal-set.ts';
import { listEntries } from './list-entries.ts';
import { keyOf, NodeCache } from './node-cache.ts';
import { NodeReader } from './node-reader.ts';
import { END_OF_FILE, partsOf, WHOLE_FILE } from './read-files.ts';

/**
 * For each list of blocks, the files of these versions that need one of them. A node counts only if no copy of it is
 * left. A version that cannot be listed gives no names.
 */
export async function findAffectedFiles(
  set: DealSet,
  versions: readonly Pick<Version, 'root' | 'rootPath'>[],
  losses: readonly (readonly { readonly digest: Uint8Array | undefined }[])[],
  signal: AbortSignal | undefined,
): Promise<string[][]> {
  const names = losses.map(() => new Set<string>());
  const namesByBlock = new Map<string, Set<string>[]>();
  for (const [i, blocks] of losses.entries()) {
    for (const { digest } of blocks) {
      const key = keyOfDigest(digest ?? new Uint8Array(0));
      namesByBlock.set(key, [...new Set(namesByBlock.get(key)).add(names[i] as Set<string>)]);
    }
  }
  function note(name: string, cid: CID): void {
    for (const list of namesByBlock.get(keyOfDigest(cid.multihash.digest)) ?? []) list.add(name);
  }

  const cache = new NodeCache();
  const options = { signal, keepGoing: true };
  for (const { root, rootPath } of namesByBlock.size > 0 ? versions : []) {
    const top = { name: rootPath, cid: root, dagSize: 0, depth: 0, isRequired: true };
    const entries = await listEntries(
      set,
      new NodeReader(set, cache, options),
      [top],
      Number.MAX_SAFE_INTEGER,
    ).catch((error) => {
      if (!isStowageError(error) || error.code === 'ABORTED') throw error;
    });
    const files = (entries ?? []).filter(({ type }) => type === 'file');
    let next = 0;
    for await (const part of partsOf(new NodeReader(set, cache, options), files, WHOLE_FILE)) {
      const { name = '', cid = '' } = files[next] ?? {};
      if (part === END_OF_FILE) next++;
      else if ('cid' in part) note(name, part.cid);
      else if (part.fault !== undefined) note(name, parseCid(cid, "an entry's CID"));
    }
  }
  return names.map((list) => [...list].sort());
}

function keyOfDigest(digest: Uint8Array): string {
  return keyOf(digest.subarray(0, KEY_SIZE));
}
