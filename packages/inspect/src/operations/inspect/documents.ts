/** Small files: proofs and headers. @module */
import { claimedSizes, decodeProofs, indexGeometry, pieceCid } from '@x/data-segment';
import { parseHeader, parseProof, type SignedHeader, sealHash } from '@x/ddrp-blob';
import { type AbortOptions, type ByteSource, decodeText, readRange } from '@x/primitives';
import { type FactRow, type Finding, factsOf, tryReading } from '../../formats/finding.ts';
import { inspectIdentifier } from './identifiers.ts';

/** Enough of a file's start to tell which document it is. Only a blob proof can be longer. */
const PREFIX_SIZE = 2 ** 20;
/** The most that is read into memory. A proof of a whole blob fits, even in UTF-16. */
const MAX_DOCUMENT_SIZE = 80 * 2 ** 20;

export async function inspectDocument(
  source: ByteSource,
  options: AbortOptions,
): Promise<Finding | undefined> {
  const start = await readRange(source, 0, Math.min(source.size, PREFIX_SIZE), options);
  const text = (await tryReading(() => decodeText(start), 'INVALID_TEXT')) ?? '';
  const format = /"format"\s*:\s*"stowage-blob-(header|proof)"/.exec(text)?.[1];
  if (format === 'proof' && source.size <= MAX_DOCUMENT_SIZE) {
    return inspectBlobProof(await readRange(source, 0, source.size, options));
  }
  if (source.size > PREFIX_SIZE) return undefined;
  if (format === 'header') return inspectBlobHeader(start);
  return inspectIdentifier(text) ?? tryReading(() => inspectDealProof(start), 'MALFORMED_PROOF');
}

function inspectDealProof(saved: Uint8Array): Finding {
  const { format, proofs } = decodeProofs(saved);
  const [first] = proofs;
  const facts: FactRow[] = [
    ['format', format, 'how it is encoded'],
    [
      'proofCount',
      proofs.length,
      proofs.length > 1 ? 'one for each deal; the first is shown here' : 'proofs in the file',
    ],
  ];
  if (first !== undefined) {
    const { proof, piece, dealId, provider } = first;
    const { pieceSize, dealSize } = claimedSizes(proof);
    const slot = proof.index.index - indexGeometry(dealSize).offset / 64;
    facts.push(
      ['piece', piece && pieceCid(piece).toString(), 'the piece that the sender says it is for'],
      ['pieceSize', pieceSize, 'padded bytes in the piece, as the proof claims'],
      ['dealSize', dealSize, 'padded bytes in the deal, as the proof claims'],
      ['offset', proof.subtree.index * pieceSize, 'where the piece starts in the deal, in padded bytes'],
      ['slot', slot < 0 ? undefined : slot, "which of the index's entries names the piece"],
      ['dealId', dealId, 'the market deal to look up on chain'],
      ['provider', provider, "the storage provider's actor id"],
    );
  }
  return {
    kind: 'deal-proof',
    title: 'a Filecoin proof of data segment inclusion',
    facts: factsOf(facts),
  };
}

function inspectBlobHeader(saved: Uint8Array): Finding {
  return {
    kind: 'blob-header',
    title: 'the signed header of a DDRP blob',
    facts: factsOf(headerFacts(parseHeader(saved))),
  };
}

function inspectBlobProof(saved: Uint8Array): Finding {
  const { header, proof } = parseProof(saved);
  return {
    kind: 'blob-proof',
    title: 'a proof of bytes in a DDRP blob',
    facts: factsOf([
      ['offset', proof.offset, 'where the bytes start in the blob'],
      ['length', proof.length, 'how many there are'],
      ...headerFacts(header),
    ]),
  };
}

function headerFacts(header: SignedHeader): FactRow[] {
  return [
    ['profile', header.profile, 'which variant of the protocol made the hashes and the signature'],
    ['name', header.name, "the Handshake name whose TXT record has the owner's key"],
    [
      'timestamp',
      header.timestamp,
      `${new Date(1000 * header.timestamp).toISOString()}; a later version replaces it`,
    ],
    ['root', header.root, "the Merkle root of the blob's 256 sectors"],
    ['reserved', header.reserved, 'signed with the rest, but has no defined meaning'],
    ['sealHash', sealHash(header), 'the hash of the fields above, which identifies this version'],
    ['signature', header.signature, "the signature of the seal hash; checking it needs the owner's key"],
  ];
}
