import { deepStrictEqual } from 'node:assert';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { Piece } from '@web3-storage/data-segment';
import { computePiece } from '@x/data-segment';
import { computeFilePiece } from '@x/data-segment/node';
import type { Backend } from '@x/primitives';
import { create as createWasmHasher } from 'fr32-sha2-256-trunc254-padded-binary-tree-multihash';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import type { Row } from '../report.ts';
import { type Comparison, compareSpeed } from '../speed.ts';

export default async function* dataSegment(directory: string): AsyncGenerator<Row> {
  yield* pieceRows(directory);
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

async function* memoryRows(directory: string, label: string, size: number): AsyncGenerator<Row> {
  const file = await randomFile(directory, size);
  yield measureMemory(`memory of \`piece\`, ${label}`, ['piece', file]);
  await rm(file);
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
