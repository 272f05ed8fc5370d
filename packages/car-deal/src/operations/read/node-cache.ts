/** Keeps decoded nodes, which saves requests and decoding when many ranges are read. @module */
import type { UnixFsNode } from '../../format/unixfs-node.ts';

const MAX_CACHE_SIZE = 32 * 2 ** 20;
/** Roughly the memory of a decoded link, or of an entry of the cache. */
const LINK_SIZE = 600;
/** Any CID that can be read is shorter. */
const MAX_KEY_SIZE = 160;

/** Forgets the node that has gone unused for longest. */
export class NodeCache {
  readonly #entries = new Map<string, { readonly node: UnixFsNode; readonly size: number }>();
  #size = 0;

  get(key: string): UnixFsNode | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) return undefined;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.node;
  }

  add(key: string, node: UnixFsNode, blockSize: number): void {
    const links = node.type === 'file' ? node.parts : node.type === 'directory' ? node.links : [];
    const size = blockSize + LINK_SIZE * (1 + links.length);
    if (size > MAX_CACHE_SIZE || this.#entries.has(key)) return;
    this.#entries.set(key, { node, size });
    this.#size += size;
    if (this.#size <= MAX_CACHE_SIZE) return;
    // A Map is slow to find its first key after many deletions, so a quarter is freed at a time.
    for (const [oldKey, old] of this.#entries) {
      if (this.#size <= 0.75 * MAX_CACHE_SIZE || oldKey === key) break;
      this.#size -= old.size;
      this.#entries.delete(oldKey);
    }
  }
}

/** A CID or a digest as the key of a Map. */
export function keyOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, MAX_KEY_SIZE));
}
