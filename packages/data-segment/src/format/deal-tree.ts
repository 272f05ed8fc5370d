import { SparseTree } from '@x/merkle';
import type { Backend } from '@x/primitives';
import { treeHasher } from '../hashing/index.ts';
import { ENTRY_LEVEL, ENTRY_SIZE, indexGeometry, type Placement } from './deal-index.ts';
import type { InclusionProof } from './inclusion.ts';
import { heightOf, type Piece } from './piece.ts';

/** Padded, in whole Fr32 blocks. */
export type Range = Pick<Placement, 'offset' | 'size'>;

/** A deal's Merkle tree, addressed by padded byte ranges. Whatever is not set counts as zeros. */
export class DealTree {
  readonly #size: number;
  readonly #firstEntry: number;
  readonly #hasher: ReturnType<typeof treeHasher>;
  readonly #tree: SparseTree;

  constructor(size: number, backend?: Backend) {
    this.#size = size;
    this.#firstEntry = indexGeometry(size).offset / ENTRY_SIZE;
    this.#hasher = treeHasher(backend);
    this.#tree = new SparseTree(this.#hasher, heightOf(size));
  }

  setRoot({ offset, size }: Range, root: Uint8Array): void {
    this.#tree.set(heightOf(size), offset / size, root);
  }

  /** Sets the index from its padded bytes. The unused slots at its end may be left out. */
  setEntries(entries: Uint8Array): void {
    if (entries.length === 0) return;
    const nodes = new Uint8Array(entries.length / 2);
    this.#hasher.hashPairs(entries, nodes);
    this.#tree.setRun(ENTRY_LEVEL, this.#firstEntry, nodes);
  }

  rootOf({ offset, size }: Range): Uint8Array {
    return this.#tree.node(heightOf(size), offset / size);
  }

  deal(): Piece {
    return { root: this.#tree.root(), size: this.#size };
  }

  prove({ offset, size, slot }: Range & { readonly slot: number }): InclusionProof {
    return {
      subtree: this.#tree.prove(heightOf(size), offset / size),
      index: this.#tree.prove(ENTRY_LEVEL, this.#firstEntry + slot),
    };
  }
}
