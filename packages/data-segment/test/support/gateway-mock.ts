import { Piece } from '@web3-storage/data-segment';
import { rangeHandler, serve } from '@x/testing';

/**
 * A provider's `/piece/` endpoint. Boost takes only v1 CIDs and sends the whole piece. Curio takes both,
 * sends only the payload, and answers 500 to a v1 CID that it lacks and 404 to a v2 CID. The kind `boost-sealed`
 * is a Boost with no unsealed copies, which answers 404 for the pieces that it stores.
 * @param subPieces payloads inside deals, which Curio serves by v2 CID alone.
 */
export function serveGateway(kind: string, payloads: Uint8Array[], subPieces: Uint8Array[] = []) {
  const known = new Map<string, Uint8Array>();
  for (const payload of [...payloads, ...subPieces]) {
    const piece = Piece.fromPayload(payload);
    const whole = Buffer.concat([payload], (Number(piece.size) / 128) * 127);
    if (kind === 'curio') known.set(piece.link.toString(), payload);
    if (payloads.includes(payload))
      known.set(piece.toInfo().link.toString(), kind === 'curio' ? payload : whole);
  }
  return serve((request, response, body) => {
    const cid = request.url.replace('/piece/', '');
    if (known.has(cid) && kind !== 'boost-sealed')
      return rangeHandler(known.get(cid))(request, response, body);
    response.writeHead(kind === 'curio' && cid.startsWith('baga') ? 500 : 404).end();
  });
}
