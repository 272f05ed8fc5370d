// Compares a kernel with the js one. Plain JavaScript, because the sanitizer check runs it without vitest.
import { deepStrictEqual } from 'node:assert';
import { createHash } from 'node:crypto';

const capacityAt = (height) => 127 * 2 ** (height - 2);
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const DATA = createHash('shake128', { outputLength: capacityAt(17) }).digest();

/** A copy that ends where its allocation does, so that AddressSanitizer sees a read past the end. */
function copyAt(offset, bytes) {
  const copy = new Uint8Array(new ArrayBuffer(offset + bytes.length), offset);
  copy.set(bytes);
  return copy;
}

/**
 * Returns a function that checks a kernel, and returns how many cases it tried. It tries every length
 * near the edges of subtrees up to `denseHeight`, and a few near those of taller ones, up to `maxHeight`.
 */
export function kernelComparer(js) {
  const known = new Map();

  // Remembers subtrees, since the js kernel is too slow to hash each length from its start.
  function expectedRoot(start, length, height) {
    const key = `${start} ${length} ${height}`;
    if (known.has(key)) return known.get(key);
    let root = new Uint8Array(32);
    if (height <= 3) {
      root = js.hashSubtree(DATA.subarray(start, start + length), height);
    } else {
      const left = Math.min(length, capacityAt(height - 1));
      const right = length === left ? [0, 0] : [start + left, length - left];
      js.hashPairs(
        Buffer.concat([expectedRoot(start, left, height - 1), expectedRoot(...right, height - 1)]),
        root,
      );
    }
    known.set(key, root);
    return root;
  }

  return (kernel, { denseHeight, maxHeight }) => {
    let cases = 0;
    function check(what, found, expected) {
      deepStrictEqual(found, expected, `${kernel.name}: ${what}`);
      cases++;
    }

    for (const edge of range(2, maxHeight)) {
      const steps = edge <= denseHeight ? range(-128, 128) : [-127, -1, 0, 1];
      for (const length of steps.map((step) => capacityAt(edge) + step)) {
        const height = length > capacityAt(edge) ? edge + (length > capacityAt(edge + 1) ? 2 : 1) : edge;
        if (length < 0 || height > maxHeight) continue;
        const payload = copyAt(cases % 64, DATA.subarray(0, length));
        check(
          `${length} bytes at height ${height}`,
          kernel.hashSubtree(payload, height),
          expectedRoot(0, length, height),
        );
      }
    }

    // One bit among zeros must not be taken for zeros, and must not reach its neighbours.
    for (const bit of [
      ...range(0, 8 * 127 - 1).filter((i) => i % 254 < 2 || i % 254 > 251),
      8 * 9000,
      8 * 16_256 - 1,
    ]) {
      const payload = new Uint8Array(capacityAt(9));
      payload[bit >> 3] = 1 << (bit & 7);
      check(`only bit ${bit}`, kernel.hashSubtree(payload, 9), js.hashSubtree(payload, 9));
    }
    for (const fill of [0, 0xff]) {
      const payload = new Uint8Array(capacityAt(9)).fill(fill);
      check(`only ${fill}s`, kernel.hashSubtree(payload, 14), js.hashSubtree(payload, 14));
    }

    for (const count of range(0, 70)) {
      const pairs = copyAt(count % 64, DATA.subarray(0, 64 * count));
      const [parents, expected] = [copyAt(count % 5, new Uint8Array(32 * count)), new Uint8Array(32 * count)];
      kernel.hashPairs(pairs, parents);
      js.hashPairs(pairs, expected);
      check(`${count} pairs`, parents, expected);
    }

    // Every length of padding, with each number of streams, and streams that end at different times.
    for (const count of kernel.hashBlocks === undefined ? [] : range(0, 40)) {
      for (const step of [0, 1, 67]) {
        const lengths = range(1, count).map((i) => 5 * (count - 1) + step * ((7 * i) % count));
        // Block i starts at byte i, and one of them ends where the allocation does.
        const bytes = copyAt(count, DATA.subarray(0, Math.max(0, ...lengths.map((length, i) => i + length))));
        const ranges = Uint32Array.from(lengths.flatMap((length, i) => [i, length]));
        const digests = copyAt(count % 5, new Uint8Array(32 * count));
        kernel.hashBlocks(bytes, ranges, digests);
        const expected = lengths.map((length, i) =>
          createHash('sha256')
            .update(bytes.subarray(i, i + length))
            .digest(),
        );
        check(`${count} blocks, ${step} bytes apart`, Buffer.from(digests), Buffer.concat(expected));
      }
    }
    return cases;
  };
}
