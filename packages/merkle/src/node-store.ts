/**
 * A sparse tree's nodes in typed arrays, at five bytes of overhead each. Nodes are stored as pairs
 * of siblings: an even slot holds a left child and the next one its right sibling.
 * @module
 */

/** Links that lead nowhere. Any other is the slot of the node's left child. */
export const EMPTY = 0;
export const GIVEN = -1;

/** No node is its parent, which is what leaves 0 free to mean `EMPTY`. */
export const ROOT = 0;

export class NodeStore {
  readonly #nodeSize: number;
  #used = 2;
  #links = new Int32Array(64);
  #stale = new Uint8Array(64);
  #nodes: Uint8Array;

  constructor(nodeSize: number) {
    this.#nodeSize = nodeSize;
    this.#nodes = new Uint8Array(this.#links.length * nodeSize);
  }

  link(slot: number): number {
    return this.#links[slot] as number;
  }

  setLink(slot: number, link: number): void {
    this.#links[slot] = link;
  }

  /** Whether something under the node has changed since it was hashed. */
  isStale(slot: number): boolean {
    return this.#stale[slot] === 1;
  }

  markStale(slot: number): void {
    this.#stale[slot] = 1;
  }

  /** Returns the left slot of two new, empty siblings. */
  addPair(): number {
    if (this.#used === this.#links.length) this.#grow();
    this.#used += 2;
    return this.#used - 2;
  }

  /** Stores the `index`th node of `nodes`, which brings the slot up to date. */
  write(slot: number, nodes: Uint8Array, index: number): void {
    copyNode(nodes, index, this.#nodes, slot, this.#nodeSize);
    this.#stale[slot] = 0;
  }

  /** Copies the slot's node to be the `index`th of `nodes`. */
  read(slot: number, nodes: Uint8Array, index: number): void {
    copyNode(this.#nodes, slot, nodes, index, this.#nodeSize);
  }

  #grow(): void {
    const slots = 2 * this.#links.length;
    this.#links = filledFrom(this.#links, new Int32Array(slots));
    this.#stale = filledFrom(this.#stale, new Uint8Array(slots));
    this.#nodes = filledFrom(this.#nodes, new Uint8Array(slots * this.#nodeSize));
  }
}

function filledFrom<T extends Int32Array | Uint8Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

/** For so few bytes, a loop beats making a view to hand to `set`. */
function copyNode(source: Uint8Array, from: number, target: Uint8Array, to: number, size: number): void {
  const sourceStart = from * size;
  const targetStart = to * size;
  for (let i = 0; i < size; i++) target[targetStart + i] = source[sourceStart + i] as number;
}
