import { deepStrictEqual, ok } from 'node:assert';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Aggregate, Piece } from '@web3-storage/data-segment';
import { computePiece, pieceCid, planDeal } from '@x/data-segment';
import { computeFilePiece } from '@x/data-segment/node';
import type { Backend } from '@x/primitives';
import { create as createWasmHasher } from 'fr32-sha2-256-trunc254-padded-binary-tree-multihash';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import { millionPieceRows } from '../million-pieces.ts';
import type { Row } from '../report.ts';
import { type Comparison, compareSpeed } from '../speed.ts';

export default async function* dataSegment(directory: string): AsyncGenerator<Row> {
  yield* pieceRows(directory);
  yield aggregateRow();
  yield* millionPieceRows(directory);
  yield* memoryRows(directory, '400 MiB', 400 * MiB);
  yield* memoryRows(directory, '4 GiB', 4 * GiB);
}

async function* pieceRows(directory: string): AsyncGenerator<Row> {
  const data = randomData(256 * MiB);
  // Each peer gets just under a power of two, so that it spends no time on padding.
  const wasmPeer = piecePeer('fr32-sha2-256-… 3.3.0', data.subarray(0, 127 * 2 ** 18), wasmPeerRoot);
  const jsPeer = piecePeer('@web3-storage/data-segment 5.3.0', data.subarray(0, 127 * 2 ** 15), jsPeerRoot);

  const inMemory = (backend: Backend, payload: Uint8Array, peer: PiecePeer, target: number): Promise<Row> =>
    compareSpeed({
      work: `piece commitment, ${backend}, one thread, ${payload.length / MiB} MiB`,
      ours: { bytes: payload.length, run: () => computePiece(payload, { backend }) },
      peer,
      target,
      check: async () => deepStrictEqual((await computePiece(peer.payload, { backend })).root, peer.run()),
    });

  yield inMemory('native', data, wasmPeer, 14);

  const file = await randomFile(directory, GiB);
  const fromFile = (): Promise<unknown> => computeFilePiece(file, { backend: 'native', threads: 2 });
  yield compareSpeed({
    work: 'piece commitment, native, two threads, 1 GiB file',
    ours: { bytes: GiB, run: fromFile },
    peer: wasmPeer,
    target: 24,
    check: async () => deepStrictEqual(await fromFile(), await computePiece(createReadStream(file))),
  });
  await rm(file);

  yield inMemory('wasm', data, wasmPeer, 3.5);
  yield inMemory('js', data.subarray(0, 32 * MiB), jsPeer, 4);
}

/** As many pieces as a real 32 GiB aggregate of Storacha's has, smallest first as there. */
function aggregateRow(): Promise<Row> {
  const [count, size] = [19_492, 32 * GiB];
  const pieces = Array.from({ length: count }, (_, i) => ({
    root: randomData(32).fill(0, 31),
    size: 2 ** (8 + Math.floor((16 * i) / count)),
  }));
  const views = pieces.map((piece) => Piece.fromString(pieceCid(piece).toString()));
  const placed = planDeal(pieces, { size }).pieces;

  function ours(): Aggregated {
    const deal = planDeal(pieces, { size });
    const proofs = deal.pieces.map(({ slot }) => deal.prove(slot));
    return { root: deal.root, paths: proofs.flatMap(({ subtree, index }) => [subtree.path, index.path]) };
  }

  // By position: its `resolveProof` searches the index for each piece, which would flatter us.
  function peer(): Aggregated {
    const { root, tree, limit } = Aggregate.build({ pieces: views, size: BigInt(size) });
    const paths = placed.flatMap(({ offset, size: pieceSize, slot }) => [
      tree.collectProof(Math.log2(pieceSize / 32), BigInt(offset / pieceSize))[1],
      tree.collectProof(1, BigInt(size / 64 - limit + slot))[1],
    ]);
    return { root, paths };
  }

  const flatten = ({ root, paths }: Aggregated): Buffer => Buffer.concat([root, ...paths.flat()]);
  return compareSpeed({
    work: 'aggregate of 19,492 pieces with all proofs',
    ours: { run: ours },
    peer: { name: '@web3-storage/data-segment 5.3.0', run: peer },
    target: 10,
    check: () => ok(flatten(ours()).equals(flatten(peer()))),
  });
}

interface Aggregated {
  readonly root: Uint8Array;
  readonly paths: readonly (readonly Uint8Array[])[];
}

async function* memoryRows(directory: string, label: string, size: number): AsyncGenerator<Row> {
  const file = await randomFile(directory, size);
  const deal = join(directory, 'deal');
  const measure = (command: string, ...args: string[]): Row =>
    measureMemory(`memory of \`${command}\`, ${label}`, [...command.split(' '), ...args]);
  yield measure('piece', file);
  yield measure('deal build', file, '-o', deal);
  await rm(file);
  yield measure('deal list', deal);
  yield measure('deal extract', deal, '0', '--length', String(size), '-o', file);
  for (const path of [file, deal]) await rm(path);
}

type PiecePeer = Comparison['peer'] & { readonly payload: Uint8Array };

function piecePeer(
  name: string,
  payload: Uint8Array,
  rootOf: (payload: Uint8Array) => Uint8Array,
): PiecePeer {
  return { name, payload, bytes: payload.length, run: () => rootOf(payload) };
}

function wasmPeerRoot(payload: Uint8Array): Uint8Array {
  const hasher = createWasmHasher();
  for (let start = 0; start < payload.length; start += MiB)
    hasher.write(payload.subarray(start, start + MiB));
  const multihash = new Uint8Array(hasher.multihashByteLength());
  hasher.digestInto(multihash, 0, true);
  hasher.free();
  return multihash.slice(-32);
}

function jsPeerRoot(payload: Uint8Array): Uint8Array {
  return new Uint8Array(Piece.fromPayload(payload).root);
}
