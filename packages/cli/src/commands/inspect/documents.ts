/** Small files: proofs and headers. @module */
import { claimedSizes, decodeProofs, indexGeometry, pieceCid } from '@x/data-segment';
import { parseHeader, parseProof, type SignedHeader, sealHash } from '@x/ddrp-blob';
import type { Fact, Finding } from './finding.ts';

export function inspectDealProof(saved: Uint8Array): Finding {
  const { format, proofs } = decodeProofs(saved);
  const [first] = proofs;
  const facts: Fact[] = [
    ['format', format, 'how it is encoded'],
    [
      'proofCount',
      proofs.length,
      proofs.length > 1 ? 'one for each deal; the first follows' : 'proofs in the file',
    ],
  ];
  if (first !== undefined) {
    const { proof, piece, dealId, provider } = first;
    const { pieceSize, dealSize } = claimedSizes(proof);
    const slot = proof.index.index - indexGeometry(dealSize).offset / 64;
    facts.push(
      ['piece', piece && pieceCid(piece).toString(), 'the piece that the sender says it is for'],
      ['pieceSize', pieceSize, 'padded, from the lengths of its two paths'],
      ['dealSize', dealSize, 'padded, from the length of its index path'],
      ['offset', proof.subtree.index * pieceSize, 'where it puts the piece in the deal, padded'],
      ['slot', slot < 0 ? undefined : slot, "which of the index's entries names the piece"],
      ['dealId', dealId, 'the market deal to look up on chain'],
      ['provider', provider, "the storage provider's actor id"],
    );
  }
  return {
    kind: 'deal-proof',
    title: 'a Filecoin proof of data segment inclusion',
    facts,
    next: 'deal verify FILE --piece DATA --deal CID',
  };
}

export function inspectBlobHeader(saved: Uint8Array): Finding {
  return {
    kind: 'blob-header',
    title: 'the signed header of a DDRP blob',
    facts: headerFacts(parseHeader(saved)),
    next: 'blob verify DATA --header FILE --public-key KEY',
  };
}

export function inspectBlobProof(saved: Uint8Array): Finding {
  const { header, proof } = parseProof(saved);
  return {
    kind: 'blob-proof',
    title: 'a proof of bytes in a DDRP blob',
    facts: [
      ['offset', proof.offset, 'where the bytes start in the blob'],
      ['length', proof.length, 'how many there are'],
      ...headerFacts(header),
    ],
    next: 'blob verify FILE --public-key KEY',
  };
}

function headerFacts(header: SignedHeader): Fact[] {
  return [
    ['profile', header.profile, 'the dialect, which fixes the hashes and the signature'],
    ['name', header.name, "the Handshake name whose TXT record has the owner's key"],
    [
      'timestamp',
      header.timestamp,
      `${new Date(1000 * header.timestamp).toISOString()}; a later version replaces it`,
    ],
    ['root', header.root, "the Merkle root of the blob's 256 sectors"],
    ['reserved', header.reserved, 'signed and relayed, never interpreted'],
    ['sealHash', sealHash(header), 'the hash of the fields above, which identifies this version'],
    ['signature', header.signature, "said to be the owner's, over the seal hash"],
  ];
}
