/**
 * A sparse tree's nodes in typed arrays, at five bytes of overhead each. Nodes are stored as pairs
 * of siblings: an even slot holds a left child and the next one its right sibling.
 * @module
 */
import { copyNode } from './nodes.ts';

/** A node's link is the slot of its left child, or one of these: nothing is under it, or it was set directly. */
export const EMPTY = 0;
export const GIVEN = -1;

/** No link ever points to the root, so its slot can share the value 0 with `EMPTY`. */
export const ROOT = 0;

/** Growing by pages never copies, so a large tree never needs its memory twice. */
const PAGE_BITS = 10;
const PAGE_SLOTS = 1 << PAGE_BITS;

interface Page {
  readonly links: Int32Array;
  readonly stale: Uint8Array;
  readonly nodes: Uint8Array;
}

export class NodeStore {
  readonly #nodeSize: number;
  readonly #pages: Page[] = [];
  #used = 0;

  constructor(nodeSize: number) {
    this.#nodeSize = nodeSize;
    this.addPair();
  }

  link(slot: number): number {
    return this.#page(slot).links[slot % PAGE_SLOTS] as number;
  }

  setLink(slot: number, link: number): void {
    this.#page(slot).links[slot % PAGE_SLOTS] = link;
  }

  /** Whether something under the node has changed since it was hashed. */
  isStale(slot: number): boolean {
    return this.#page(slot).stale[slot % PAGE_SLOTS] === 1;
  }

  markStale(slot: number): void {
    this.#page(slot).stale[slot % PAGE_SLOTS] = 1;
  }

  /** Returns the left slot of two new, empty siblings. */
  addPair(): number {
    if (this.#used % PAGE_SLOTS === 0) {
      const nodes = new Uint8Array(PAGE_SLOTS * this.#nodeSize);
      this.#pages.push({ links: new Int32Array(PAGE_SLOTS), stale: new Uint8Array(PAGE_SLOTS), nodes });
    }
    this.#used += 2;
    return this.#used - 2;
  }

  /** Stores the `index`th node of `nodes`, which brings the slot up to date. */
  write(slot: number, nodes: Uint8Array, index: number): void {
    const page = this.#page(slot);
    copyNode(nodes, index, page.nodes, slot % PAGE_SLOTS, this.#nodeSize);
    page.stale[slot % PAGE_SLOTS] = 0;
  }

  /** Copies the slot's node to be the `index`th of `nodes`. */
  read(slot: number, nodes: Uint8Array, index: number): void {
    copyNode(this.#page(slot).nodes, slot % PAGE_SLOTS, nodes, index, this.#nodeSize);
  }

  #page(slot: number): Page {
    return this.#pages[slot >> PAGE_BITS] as Page;
  }
}
