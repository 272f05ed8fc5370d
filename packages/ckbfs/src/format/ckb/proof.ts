/** Ties a transaction's witnesses, which its hash leaves out, to a block header. @module */
import { blockchain, type Header, type MerkleProof, type Transaction } from '@ckb-lumos/base';
import { StowageError } from '@x/primitives';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import { fromHex, toHex } from '../hex.ts';
import { encodeTransaction, transactionHash, withLumos } from './transaction.ts';

/** For one transaction: its paths in the block's tree of transaction hashes and its tree of witness hashes. */
export interface WitnessProof {
  readonly blockHash: string;
  readonly transactionsProof: MerkleProof;
  readonly witnessesProof: MerkleProof;
}

export function headerHash(header: Header): string {
  return toHex(ckbHash([withLumos(() => blockchain.Header.pack(header), 'INVALID_PROOF')]));
}

export function witnessHash(transaction: Transaction): string {
  return toHex(ckbHash([encodeTransaction(transaction)]));
}

export function joinHashes(left: string, right: string): string {
  return toHex(ckbHash([fromHex(left), fromHex(right)]));
}

/**
 * Shows that exactly this transaction, witnesses included, is in the block of `header`.
 * That counts only if you trust the header.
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
  const root = joinHashes(
    rootOf(txHash, proof.transactionsProof),
    rootOf(witnessHash(transaction), proof.witnessesProof),
  );
  if (root === header.transactionsRoot) return;
  throw new StowageError(
    'INVALID_PROOF',
    `transaction ${txHash} and its witnesses lead to the root ${root}, but block ${blockHash} has ${header.transactionsRoot}`,
  );
}

/** The tree is an array in which node i has the children 2i + 1 and 2i + 2. */
function rootOf(leaf: string, { indices, lemmas }: MerkleProof): string {
  let position = Number(indices[0]);
  if (indices.length !== 1 || Math.floor(Math.log2(position + 1)) !== lemmas.length) {
    throw new StowageError(
      'INVALID_PROOF',
      'a proof must have one position, and one hash for each level above it',
    );
  }
  let node = leaf;
  for (const sibling of lemmas) {
    node = position % 2 === 1 ? joinHashes(node, sibling) : joinHashes(sibling, node);
    position = Math.floor((position - 1) / 2);
  }
  return node;
}
