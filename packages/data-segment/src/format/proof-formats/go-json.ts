/** What Go's `encoding/json` makes of go-data-segment's proofs. @module */
import type { MerkleProof } from '@x/merkle';
import type { Field } from '@x/primitives';
import { checkAuxType, type ProofEnvelope, readNodes, readU64 } from './envelope.ts';

export function formatGoJsonProof({ proof, dealId }: ProofEnvelope): string {
  const path = ({ path, index }: MerkleProof): unknown => ({
    Path: path.map((node) => [...node]),
    Index: index,
  });
  const inclusion = JSON.stringify({ ProofSubtree: path(proof.subtree), ProofIndex: path(proof.index) });
  if (dealId === undefined) return inclusion;
  return `{"Inclusion":${inclusion},"AuxDataType":0,"AuxDataSource":{"DealID":${dealId}}}`;
}

export function readGoJsonProof(document: Field): ProofEnvelope {
  const hasDeal = document.has('Inclusion');
  const inclusion = hasDeal ? document.get('Inclusion') : document;
  const proof = {
    subtree: readPath(inclusion.get('ProofSubtree')),
    index: readPath(inclusion.get('ProofIndex')),
  };
  if (!hasDeal) return { proof };
  checkAuxType(document.get('AuxDataType'));
  return { proof, dealId: readU64(document.get('AuxDataSource').get('DealID')) };
}

function readPath(field: Field): MerkleProof {
  const bytesOf = (node: Field): Uint8Array => Uint8Array.from(node.list(), (byte) => byte.integer(0, 255));
  return { index: field.get('Index').integer(), path: readNodes(field.get('Path'), bytesOf) };
}
