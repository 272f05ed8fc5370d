/** Proves a transaction's witnesses against a block header. The transaction's own hash does not cover them. @module */
import type { Header, MerkleProof, Transaction } from '@ckb-lumos/base';
import { createHasher, foldProof } from '@x/merkle';
import { StowageError } from '@x/primitives';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import { fromHex, hashHex, toHex } from '../hex.ts';
import { encodeUint } from '../molecule.ts';
import { encodeHash, encodeTransaction, orMalformed, transactionHash } from './transaction.ts';

/**
 * The Merkle paths of one transaction in its block's two trees: that of transaction hashes, and that of
 * witness hashes.
 */
export interface WitnessProof {
  readonly blockHash: string;
  readonly transactionsProof: MerkleProof;
  readonly witnessesProof: MerkleProof;
}

export function headerHash(header: Header): string {
  return hashHex(...orMalformed(() => encodeHeaderFields(header), 'INVALID_PROOF'));
}

function encodeHeaderFields(header: Header): Uint8Array[] {
  const { parentHash, transactionsRoot, proposalsHash, extraHash, dao } = header;
  return [
    ...[header.version, header.compactTarget].map((value) => encodeUint(value, 32)),
    ...[header.timestamp, header.number, header.epoch].map((value) => encodeUint(value, 64)),
    ...[parentHash, transactionsRoot, proposalsHash, extraHash, dao].map(encodeHash),
    encodeUint(header.nonce, 128),
  ];
}

export function witnessHash(transaction: Transaction): string {
  return hashHex(encodeTransaction(transaction));
}

/**
 * Shows that exactly this transaction, witnesses included, is in the block of `header`.
 * The caller must have the header from a source that it trusts.
 * @throws {StowageError} `INVALID_PROOF`.
 */
export function verifyWitnessProof(transaction: Transaction, proof: WitnessProof, header: Header): void {
  const blockHash = headerHash(header);
  if (blockHash !== proof.blockHash) {
    throw new StowageError(
      'INVALID_PROOF',
      `the proof is for block ${proof.blockHash}, the header is that of ${blockHash}`,
    );
  }
  const txHash = transactionHash(transaction);
  const root = hashHex(
    rootOf(txHash, proof.transactionsProof),
    rootOf(witnessHash(transaction), proof.witnessesProof),
  );
  if (root === header.transactionsRoot) return;
  throw new StowageError(
    'INVALID_PROOF',
    `transaction ${txHash} and its witnesses lead to the root ${root}, but block ${blockHash} has ${header.transactionsRoot}`,
  );
}

/** CKB numbers a tree's nodes as in an array: the root is 0, and node i has the children 2i + 1 and 2i + 2. */
function rootOf(leaf: string, { indices, lemmas }: MerkleProof): string {
  if (indices.length !== 1)
    throw new StowageError('INVALID_PROOF', `the proof must be for one transaction, not ${indices.length}`);
  const firstInLevel = 2 ** lemmas.length - 1;
  const proof = { index: Number(indices[0]) - firstInLevel, path: lemmas.map((lemma) => fromHex(lemma)) };
  const hasher = createHasher((pair) => ckbHash([pair]));
  return toHex(foldProof(hasher, fromHex(leaf), proof));
}
