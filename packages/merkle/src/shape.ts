/**
 * The ways to build a tree over a number of leaves that is not a power of two. In every shape, the first
 * nodes of a level are hashed in pairs, and any others move up to the next level unchanged.
 * @module
 */
import { checkChoice, checkInteger } from '@x/primitives';
import { heightFor } from './hasher.ts';

/**
 * What a tree does when the leaves are not a power of two.
 * - `promote`: a level's odd last node moves up unchanged (RFC 6962, and merkletreejs by default).
 * - `duplicate`: it is paired with itself (Bitcoin, Factom).
 * - `complete`: only the bottom level is incomplete, and it holds the first leaves (merkletreejs's `complete`).
 * - `ckb`: the same, but the bottom level holds the last leaves (CKB's complete binary Merkle tree).
 * - `openzeppelin`: like `ckb` with the leaves in reverse (@openzeppelin/merkle-tree).
 */
export type TreeShape = 'promote' | 'duplicate' | 'complete' | 'ckb' | 'openzeppelin';

/** What decides where each leaf lies. A `MerkleTree` has both members, so it can be passed as its own layout. */
export interface TreeLayout {
  readonly leafCount: number;
  /** Default: `promote`. */
  readonly shape?: TreeShape | undefined;
}

export interface Level {
  /** How many nodes the level has. */
  readonly count: number;
  /** How many of them are hashed in pairs. It is odd only if the last node is paired with itself. */
  readonly paired: number;
}

export interface ResolvedLayout {
  readonly leafCount: number;
  readonly shape: TreeShape;
  /** From the leaves up, without the root's level. */
  readonly levels: readonly Level[];
}

const SHAPES: readonly TreeShape[] = ['promote', 'duplicate', 'complete', 'ckb', 'openzeppelin'];
/** Half of what a `number` can count, so that the sum of two positions stays exact. */
const MAX_LEAF_COUNT = 2 ** 52;

export function resolveLayout(layout: TreeLayout): ResolvedLayout {
  const leafCount = checkInteger('the number of leaves', layout?.leafCount, 1, MAX_LEAF_COUNT);
  const shape = checkChoice('shape', layout.shape ?? 'promote', SHAPES);
  const levels: Level[] = [];
  for (let count = leafCount; count > 1; ) {
    let paired = 2 * count - 2 ** heightFor(count);
    if (shape === 'promote') paired = count - (count % 2);
    if (shape === 'duplicate') paired = count;
    levels.push({ count, paired });
    count -= Math.floor(paired / 2);
  }
  return { leafCount, shape, levels };
}

/** The position in the bottom level of leaf number `index`. */
export function positionOf({ leafCount, shape, levels }: ResolvedLayout, index: number): number {
  if (!isArrayTree(shape)) return index;
  const fromLeft = shape === 'ckb' ? index : leafCount - 1 - index;
  return (fromLeft + (levels[0]?.paired ?? 0)) % leafCount;
}

/** CKB and OpenZeppelin keep a tree in one array, root first, and work through it from the end. */
export function isArrayTree(shape: TreeShape): boolean {
  return shape === 'ckb' || shape === 'openzeppelin';
}

/** The position of the node that this one is hashed with. A node that moves up unchanged has none. */
export function siblingOf({ count, paired }: Level, position: number): number | undefined {
  if (position >= paired) return undefined;
  return position % 2 === 1 ? position - 1 : Math.min(position + 1, count - 1);
}

export function parentOf({ paired }: Level, position: number): number {
  return position < paired ? Math.floor(position / 2) : position - paired / 2;
}

/** Returns the siblings on the way from a leaf to the root, and the `index` of a proof that consists of them. */
export function pathOf(
  layout: ResolvedLayout,
  leafIndex: number,
): { index: number; siblings: [level: number, position: number][] } {
  let position = positionOf(layout, checkInteger("the leaf's index", leafIndex, 0, layout.leafCount - 1));
  const siblings: [number, number][] = [];
  let index = 0;
  for (const [number, level] of layout.levels.entries()) {
    const sibling = siblingOf(level, position);
    if (sibling !== undefined) {
      index += (position % 2) * 2 ** siblings.length;
      siblings.push([number, sibling]);
    }
    position = parentOf(level, position);
  }
  return { index, siblings };
}

/**
 * Returns the `index` and `height` that a proof of this leaf must have. Use it to check a leaf's position,
 * or to verify a path from other software, such as an RFC 6962 audit path.
 * @example
 * ```js
 * import { locateLeaf } from '@x/merkle';
 *
 * // The last of five leaves moves up twice, and is then the root's right child.
 * const { index, height } = locateLeaf(4, { leafCount: 5, shape: 'promote' });
 * console.log(index, height); // 1 1
 * ```
 */
export function locateLeaf(leafIndex: number, layout: TreeLayout): { index: number; height: number } {
  const { index, siblings } = pathOf(resolveLayout(layout), leafIndex);
  return { index, height: siblings.length };
}
