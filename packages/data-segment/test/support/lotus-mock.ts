import { serve } from '@x/testing';
import { vectors } from './vectors.ts';

export const TIPSET = [{ '/': 'bafy2bzacecnamqgqmifpluoeldx7zzglxcljo6oja4vrmtj7432rphldpdmm2' }];

/** A node at the vectors' height that answers every state query with `response`. */
export async function serveLotus(response) {
  const calls = [];
  const server = await serve((_, reply, body) => {
    const { method } = JSON.parse(body);
    calls.push(body.toString());
    const head = {
      jsonrpc: '2.0',
      id: 1,
      result: { Cids: TIPSET, Blocks: [], Height: vectors.dealChecks.height },
    };
    reply.end(JSON.stringify(method.startsWith('Filecoin.Chain') ? head : response));
  });
  return { ...server, calls };
}

/** The reply for an active deal, of any piece. */
export function activeDeal(v1: string, size: number) {
  const response = structuredClone(vectors.dealChecks.cases[0].response);
  Object.assign(response.result.Proposal, { PieceCID: { '/': v1 }, PieceSize: size });
  return response;
}
