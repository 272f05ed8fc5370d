/** Replies of Lighthouse's `get_proof`, in today's shape and in that of 2023. @module */
import type { MerkleProof } from '@x/merkle';
import type { Field } from '@x/primitives';
import { type ProofEnvelope, readNodes, readPiece, readProvider, readU64 } from './envelope.ts';

/** One envelope for each deal that has a proof. The reply's own `pieceCID` is ignored: it need not be the deal's. */
export function readLighthouseReply(reply: Field): ProofEnvelope[] {
  const sharedField = reply.get('proof').optional?.get('fileProof').optional;
  const shared = sharedField && readFileProof(sharedField);
  const deals = reply.get('dealInfo').optional?.list() ?? [];
  if (deals.length === 0) return shared === undefined ? [] : [shared];
  return deals.flatMap((deal) => {
    const [own, dealId, provider] = ['proof', 'dealId', 'storageProvider'].map(
      (key) => deal.get(key).optional,
    );
    const envelope = own === undefined ? shared : readFileProof(own);
    if (envelope === undefined) return [];
    return [{ ...envelope, dealId: dealId && readU64(dealId), provider: provider && readProvider(provider) }];
  });
}

function readFileProof(field: Field): ProofEnvelope {
  const [paths, verifier] = [field.get('inclusionProof'), field.get('verifierData')];
  return {
    proof: { subtree: readPath(paths.get('proofSubtree')), index: readPath(paths.get('proofIndex')) },
    piece: readPiece(verifier, verifier.get('commPc').hex(), readHexNumber(verifier.get('sizePc'))),
  };
}

function readPath(field: Field): MerkleProof {
  return {
    index: readHexNumber(field.get('index')),
    path: readNodes(field.get('path'), (node) => node.hex()),
  };
}

/** Lighthouse writes numbers in hex without a prefix, so `"100"` is 256. */
function readHexNumber(field: Field): number {
  const digits = /^(?:0x)?([0-9a-f]{1,16})$/i.exec(field.string().trim())?.[1];
  const value = Number.parseInt(digits ?? '', 16);
  return Number.isSafeInteger(value) ? value : field.expected('a number under 2^53 in hex');
}
