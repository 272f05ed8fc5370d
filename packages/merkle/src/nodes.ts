/** Nodes that lie end to end in one array, which is how trees store them. @module */
import { checkBytes, StowageError } from '@x/primitives';
import { heightFor } from './hasher.ts';

/** Several leaves or other nodes: a list of them, or one array that holds them end to end. */
export type Nodes = Uint8Array | readonly Uint8Array[];

/** Checks `nodes`, and returns them end to end. The result may be the caller's own array. */
export function joinNodes(name: string, nodes: Nodes, nodeSize: number): Uint8Array {
  if (Array.isArray(nodes)) {
    const joined = new Uint8Array(nodes.length * nodeSize);
    const each = `each of ${name}`;
    for (let i = 0; i < nodes.length; i++) joined.set(checkBytes(each, nodes[i], nodeSize), i * nodeSize);
    return joined;
  }
  const bytes = checkBytes(name, nodes as Uint8Array);
  if (bytes.length % nodeSize === 0) return bytes;
  const message = `${name} must be a multiple of ${nodeSize} bytes, got ${bytes.length}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

/** Copies node number `from` to node number `to`. For so few bytes, a loop is faster than a view and `set`. */
export function copyNode(
  source: Uint8Array,
  from: number,
  target: Uint8Array,
  to: number,
  size: number,
): void {
  const sourceStart = from * size;
  const targetStart = to * size;
  for (let i = 0; i < size; i++) target[targetStart + i] = source[sourceStart + i] as number;
}

/** Compares node number `i` of `a` with node number `j` of `b`, byte by byte. */
export function compareNodes(a: Uint8Array, i: number, b: Uint8Array, j: number, size: number): number {
  for (let at = 0; at < size; at++) {
    const difference = (a[i * size + at] as number) - (b[j * size + at] as number);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** Copies `size` bytes, four at a time. It is faster than `copyNode` where the views can be made once. */
export function copyWords(source: DataView, from: number, target: DataView, to: number, size: number): void {
  let at = 0;
  for (; at + 4 <= size; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  for (; at < size; at++) target.setUint8(to + at, source.getUint8(from + at));
}

/** Returns the numbers of the nodes, in the order of their bytes. */
export function sortedOrder(nodes: Uint8Array, size: number): Uint32Array {
  const count = nodes.length / size;
  // The engine sorts plain numbers far faster than it calls a comparison. So each node first becomes a
  // number that holds its leading bytes and then its own position, and only ties are compared in full.
  const base = 2 ** heightFor(count);
  const leading = Math.min(size, Math.floor((53 - heightFor(count)) / 8));
  const keys = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let key = 0;
    for (let at = 0; at < leading; at++) key = key * 256 + (nodes[i * size + at] as number);
    keys[i] = key * base + i;
  }
  keys.sort();
  const order = new Uint32Array(count);
  for (let start = 0, end = 0; start < count; start = end) {
    const first = Math.floor((keys[start] as number) / base) * base;
    for (; end < count && (keys[end] as number) < first + base; end++)
      order[end] = (keys[end] as number) - first;
    if (end - start > 1) order.subarray(start, end).sort((a, b) => compareNodes(nodes, a, nodes, b, size));
  }
  return order;
}
