import { deepStrictEqual, ok } from 'node:assert';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Aggregate, Piece } from '@web3-storage/data-segment';
import { computePiece, pieceCid, planDeal } from '@x/data-segment';
import type { Backend } from '@x/primitives';
import { create as createWasmHasher } from 'fr32-sha2-256-trunc254-padded-binary-tree-multihash';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import { millionPieceRows } from '../million-pieces.ts';
import { chromiumRow } from '../piece/chromium.ts';
import { commandRows } from '../piece/commands.ts';
import { secondsFor } from '../piece/processes.ts';
import type { Row } from '../report.ts';
import { type Comparison, compareSpeed } from '../speed.ts';

export default async function* dataSegment(directory: string): AsyncGenerator<Row> {
  yield* commandRows(directory);
  yield chromiumRow();
  yield* portableRows();
  yield aggregateRow();
  yield* millionPieceRows(directory);
  yield* memoryRows(directory, '400 MiB', 400 * MiB);
  yield* memoryRows(directory, '4 GiB', 4 * GiB);
}

/** The backends that run in browsers, against the packages that do. */
async function* portableRows(): AsyncGenerator<Row> {
  const data = randomData(64 * MiB);
  // Each peer gets just under a power of two, so that it spends no time on padding.
  const wasmPeer = piecePeer('fr32-sha2-256-… 3.3.0', data.subarray(0, 127 * 2 ** 16), wasmPeerRoot);
  const jsPeer = piecePeer('@web3-storage/data-segment 5.3.0', data.subarray(0, 127 * 2 ** 13), jsPeerRoot);

  const inMemory = (backend: Backend, payload: Uint8Array, peer: PiecePeer, target: number): Promise<Row> =>
    compareSpeed({
      work: `piece commitment, ${backend}, one thread, ${payload.length / MiB} MiB`,
      ours: { bytes: payload.length, run: () => computePiece(payload, { backend }) },
      peer,
      target,
      check: async () => deepStrictEqual((await computePiece(peer.payload, { backend })).root, peer.run()),
    });

  yield inMemory('wasm', data, wasmPeer, 3.5);
  yield inMemory('js', data.subarray(0, 8 * MiB), jsPeer, 4);
}

/** As many pieces as a real 32 GiB aggregate of Storacha's has, smallest first as there. */
function aggregateRow(): Row {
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
  // One turn each, because the peer takes a quarter of a minute.
  const results: Aggregated[] = [];
  const [ourTime, peerTime] = [
    secondsFor(() => results.push(ours())),
    secondsFor(() => results.push(peer())),
  ];
  ok(flatten(results[0] as Aggregated).equals(flatten(results[1] as Aggregated)));
  return {
    work: 'aggregate of 19,492 pieces with all proofs',
    ours: `${ourTime.toFixed(2)} s`,
    peer: `${peerTime.toFixed(2)} s (@web3-storage/data-segment 5.3.0)`,
    ratio: `${(peerTime / ourTime).toFixed(1)}×`,
    target: '10×',
    result: peerTime >= 10 * ourTime ? 'met' : 'missed',
  };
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
