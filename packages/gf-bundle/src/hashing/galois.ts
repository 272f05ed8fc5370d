/** GF(2^8) modulo 0x11d, and the Reed-Solomon code over it that Greenfield's providers use. @module */

export function multiply(a: number, b: number): number {
  let product = 0;
  for (let factor = a, bits = b; bits > 0; bits >>= 1) {
    if (bits & 1) product ^= factor;
    factor = (factor << 1) ^ (factor & 0x80 ? 0x11d : 0);
  }
  return product;
}

/** a^254, since a^255 is 1. */
function invert(a: number): number {
  let inverse = 1;
  for (let step = 1, square = a; step < 8; step++) {
    square = multiply(square, square);
    inverse = multiply(inverse, square);
  }
  return inverse;
}

/**
 * For each parity shard, the weight of each data shard. Shard `x` is the value at `x` of the
 * polynomial through the data shards, so the weights are Lagrange's. That equals the Vandermonde
 * matrix times the inverse of its top square, by which the code is usually described.
 */
export function parityMatrix(dataShards: number, parityShards: number): number[][] {
  const points = Array.from({ length: dataShards }, (_, point) => point);
  const basis = (own: number, x: number): number =>
    points.reduce((product, point) => (point === own ? product : multiply(product, x ^ point)), 1);
  return Array.from({ length: parityShards }, (_, row) =>
    points.map((own) => multiply(basis(own, dataShards + row), invert(basis(own, own)))),
  );
}
