/** Checks a proof against its file, and against what the user trusts. @module */
import {
  claimedInclusion,
  claimedSizes,
  computePiece,
  decodeProofs,
  type InclusionProof,
  type Piece,
  type PieceReference,
  parsePieceCid,
  pieceCid,
  pieceSizeFor,
  scanDeal,
  verifyProofs,
} from '@x/data-segment';
import { parseHeader, parseProof, verifyBlob, verifyHeader, verifyRange } from '@x/ddrp-blob';
import { inspectFile } from '@x/inspect';
import { collectBytes, equalBytes, isStowageError, parseHex, unshared } from '@x/primitives';
import type { JobContext } from './context.ts';

export type DealProofAnswer =
  | { readonly fault: string }
  | {
      readonly slot: number;
      /** The deal that the proof leads to. */
      readonly cid: string;
      /** What was given beside the proof: the piece, or the whole deal. */
      readonly given: 'piece' | 'deal';
      readonly isSizeConfirmed: boolean;
    };

/** Without `trustedCid` this shows only that the proof fits the file, and says which deal it leads to. */
export async function verifyDealProof(
  context: JobContext,
  saved: File,
  file: File,
  trustedCid: string,
): Promise<DealProofAnswer> {
  const trusted = trustedCid === '' ? undefined : parsePieceCid(trustedCid);
  const decoded = decodeProofs(await collectBytes(saved));
  const proof = decoded.proofs[0]?.proof;
  if (proof === undefined) throw new Error('the file holds no proof: the piece is not aggregated yet');
  // A deal can itself be a piece of a larger one.
  const hasPieceSize = pieceSizeFor(file.size) === claimedSizes(proof).pieceSize;
  const given = !hasPieceSize && (await inspectFile(file))?.kind === 'deal' ? 'deal' : 'piece';
  try {
    const { piece, deal } =
      given === 'deal'
        ? await findPiece(context, proof, file, trusted)
        : { piece: await computePiece(file, context), deal: trusted };
    const verified = await verifyProofs(decoded, piece, {
      deal: deal ?? claimedInclusion(proof, piece).deal,
    });
    const cid = pieceCid(verified.deal).toString();
    return { slot: verified.slot, cid, given, isSizeConfirmed: verified.unverified.length === 0 };
  } catch (error) {
    if (given === 'piece' && isStowageError(error, 'INVALID_PROOF')) return { fault: error.message };
    throw error;
  }
}

/** The piece that a deal has where the proof points. */
async function findPiece(
  context: JobContext,
  proof: InclusionProof,
  file: File,
  expected: PieceReference | undefined,
): Promise<{ piece: Piece; deal: Piece }> {
  const deal = await scanDeal(file, { ...context, expected });
  const { pieceSize } = claimedSizes(proof);
  const piece = deal.segments.find(
    ({ offset, size, verdict }) =>
      verdict === 'ok' && size === pieceSize && offset === proof.subtree.index * size,
  );
  if (piece === undefined) throw new Error('this deal has no undamaged piece where the proof says');
  return { piece, deal };
}

/** @param file the blob's content, or for a proof also just the bytes that it proves. */
export async function verifyBlobDocument(
  { onProgress }: JobContext,
  saved: File,
  kind: 'blob-proof' | 'blob-header',
  publicKey: string,
  file: File | undefined,
): Promise<{ name: string; content?: Blob }> {
  const owner = parseHex(publicKey.trim(), 'the public key');
  const text = await collectBytes(saved);
  if (kind === 'blob-header') {
    const header = parseHeader(text);
    if (file === undefined) verifyHeader(header, owner);
    else await verifyBlob(file, header, owner, { onProgress });
    return { name: header.name };
  }
  const { header, proof } = parseProof(text);
  const proven = verifyRange(proof, header, owner);
  if (file !== undefined) {
    const part = file.size === proof.length ? file : file.slice(proof.offset, proof.offset + proof.length);
    if (!equalBytes(await collectBytes(part), proven))
      throw new Error('the proof holds, but the file does not have the bytes that it proves');
  }
  return { name: header.name, content: new Blob([unshared(proven)]) };
}
