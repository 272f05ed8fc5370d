import { deepStrictEqual } from 'node:assert';
import { hash } from 'node:crypto';
import { hashInto } from '@chainsafe/hashtree';
import { createHasher, MerkleTree, type TreeHasher } from '@x/merkle';
import { createSHA256 } from 'hash-wasm';
import { MerkleTree as PeerTree } from 'merkletreejs';
import { randomData } from '../data.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

type Sha256 = (bytes: Uint8Array) => Uint8Array;

const LEAF_COUNT = 1_000_000;
const PEER = 'merkletreejs 0.6.0';

export default async function* merkle(): AsyncGenerator<Row> {
  const data = Buffer.from(randomData(32 * LEAF_COUNT));
  const leaves = Array.from({ length: LEAF_COUNT }, (_, i) => data.subarray(32 * i, 32 * (i + 1)));
  const ours = (hasher: TreeHasher) => (): Buffer => Buffer.from(new MerkleTree(hasher, leaves).root());
  const theirs = (sha256: Sha256) => (): Buffer => new PeerTree(leaves, sha256).getRoot();
  const native: Sha256 = (bytes) => hash('sha256', bytes, 'buffer');
  const wasm = await createSHA256();
  const expected = theirs(native)();

  const functions: Record<string, Sha256> = {
    'node:crypto': native,
    'hash-wasm': (bytes) => wasm.init().update(bytes).digest('binary'),
  };
  for (const [name, sha256] of Object.entries(functions)) {
    const work = `a tree of a million leaves, SHA-256 of ${name}`;
    const run = ours(createHasher(sha256));
    const check = (): void => deepStrictEqual(run(), expected);
    const peer = { name: `${PEER}, the same function`, run: theirs(sha256) };
    yield compareSpeed({ work, ours: { run }, peer, target: 5, check });

    // No tree can be faster than the calls to its hash function, so this row shows how much is left to gain.
    const ceiling = { name: 'the ceiling: the hash calls alone', run: () => hashAlone(sha256) };
    yield compareSpeed({ work, ours: { run }, peer: ceiling, target: 0.8, check });
  }

  const run = ours({ nodeSize: 32, hashPairs: hashInto });
  yield compareSpeed({
    work: 'a tree of a million leaves, batched SHA-256 of @chainsafe/hashtree',
    ours: { run },
    peer: { name: `${PEER} with node:crypto, as it cannot hash in batches`, run: theirs(native) },
    target: 5,
    check: () => deepStrictEqual(run(), expected),
  });
}

function hashAlone(sha256: Sha256): void {
  const pair = new Uint8Array(64);
  for (let i = 1; i < LEAF_COUNT; i++) sha256(pair);
}
