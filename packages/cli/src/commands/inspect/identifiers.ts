/** Names of stored things. Bare hex is not one: it could be any protocol's hash, or a key. @module */
import { parseUri } from '@x/ckbfs/format';
import { parsePieceCid, pieceCidV1 } from '@x/data-segment';
import type { Finding } from './finding.ts';

export function inspectIdentifier(text: string): Finding | undefined {
  if (/^ckbfs:/i.test(text)) return inspectUri(text);
  return /^(baga|bafk)[a-z2-7]{40,}$/i.test(text) ? inspectPieceCid(text) : undefined;
}

function inspectPieceCid(text: string): Finding {
  const piece = parsePieceCid(text);
  const isV1 = piece.size === undefined;
  return {
    kind: 'piece-cid',
    title: 'a Filecoin PieceCID',
    facts: [
      [
        'version',
        isV1 ? 1 : 2,
        isV1 ? "the chain's form, which holds no size" : 'holds the root and both sizes',
      ],
      ['root', piece.root, 'the commitment: the Merkle root of the padded bytes'],
      ['size', piece.size, 'bytes once Fr32 and zeros have padded it'],
      ['payloadSize', piece.payloadSize, 'bytes before padding'],
      ['cidV1', pieceCidV1(piece).toString(), 'the piece as the chain names it'],
    ],
    next: 'deal extract DEAL CID -o FILE',
  };
}

function inspectUri(text: string): Finding {
  const id = parseUri(text);
  return {
    kind: 'ckbfs-uri',
    title: 'a CKBFS URI',
    facts:
      'typeId' in id
        ? [['typeId', id.typeId.slice(2), 'names the file as it is now, later appends included']]
        : [
            [
              'txHash',
              id.txHash.slice(2),
              'the transaction that made one state of the file, which never changes',
            ],
            ['index', id.index, "which of that transaction's outputs is the file's cell"],
          ],
    next: 'ckbfs get URI -o FILE --rpc URL',
  };
}
