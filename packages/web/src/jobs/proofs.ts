/** Checks a proof against what the user trusts. @module */
import { computePiece, decodeProofs, parsePieceCid, verifyProofs } from '@x/data-segment';
import { parseHeader, parseProof, verifyHeader, verifyRange } from '@x/ddrp-blob';
import { collectBytes, parseHex, unshared } from '@x/primitives';
import type { JobContext } from './context.ts';

export async function verifyDealProof(
  context: JobContext,
  proof: File,
  payload: File,
  dealCid: string,
): Promise<{ slot: number; isSizeConfirmed: boolean }> {
  const [deal, proofs] = [parsePieceCid(dealCid.trim()), decodeProofs(await collectBytes(proof))];
  const { slot, unverified } = await verifyProofs(proofs, await computePiece(payload, context), { deal });
  return { slot, isSizeConfirmed: unverified.length === 0 };
}

export async function verifyBlobDocument(
  _: JobContext,
  saved: File,
  kind: 'blob-proof' | 'blob-header',
  publicKey: string,
): Promise<{ name: string; content?: Blob }> {
  const [owner, text] = [parseHex(publicKey.trim(), 'the public key'), await collectBytes(saved)];
  if (kind === 'blob-header') {
    const header = parseHeader(text);
    verifyHeader(header, owner);
    return { name: header.name };
  }
  const { header, proof } = parseProof(text);
  return { name: header.name, content: new Blob([unshared(verifyRange(proof, header, owner))]) };
}
