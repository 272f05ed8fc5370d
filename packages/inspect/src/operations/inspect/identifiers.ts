import { parseUri } from '@x/ckbfs/format';
import { parsePieceCid, pieceCidV1 } from '@x/data-segment';
import { describeValue, StowageError } from '@x/primitives';
import { type Finding, factsOf } from '../../formats/finding.ts';

/**
 * Says what a PieceCID or a `ckbfs://` URI holds. Returns `undefined` for other text, including bare hex,
 * which could be any protocol's hash, or a key.
 * @throws {StowageError} `INVALID_CID` or `INVALID_URI` for text that starts like one but is malformed.
 * @example
 * ```js
 * import { inspectIdentifier } from '@x/inspect';
 *
 * console.log(inspectIdentifier(`ckbfs://${'ab'.repeat(32)}`)?.kind); // ckbfs-uri
 * ```
 */
export function inspectIdentifier(identifier: string): Finding | undefined {
  if (typeof identifier !== 'string') {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `an identifier must be text, got ${describeValue(identifier)}`,
    );
  }
  const text = identifier.trim();
  if (/^ckbfs:/i.test(text)) return inspectUri(text);
  return /^(baga|bafk)[a-z2-7]{40,}$/i.test(text) ? inspectPieceCid(text) : undefined;
}

function inspectPieceCid(text: string): Finding {
  const piece = parsePieceCid(text);
  const isV1 = piece.size === undefined;
  return {
    kind: 'piece-cid',
    title: 'a Filecoin PieceCID',
    facts: factsOf([
      [
        'version',
        isV1 ? 1 : 2,
        isV1 ? 'the form that the chain uses, which holds no size' : 'holds the root and both sizes',
      ],
      ['root', piece.root, 'the commitment: the Merkle root of the padded bytes'],
      ['size', piece.size, 'bytes once Fr32 and zeros have padded it'],
      ['payloadSize', piece.payloadSize, 'bytes before padding'],
      ['cidV1', pieceCidV1(piece).toString(), 'the piece as the chain names it'],
    ]),
  };
}

function inspectUri(text: string): Finding {
  const id = parseUri(text);
  return {
    kind: 'ckbfs-uri',
    title: 'a CKBFS URI',
    facts: factsOf(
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
    ),
  };
}
