// Runs in every runtime and in browsers, against the installed package.
import {
  activeBackend,
  computePiece,
  pieceCid,
  readPiece,
  verifyInclusion,
  writeDeal,
} from '@x/data-segment';

export async function roundTrip(content) {
  const [written, read] = [[], []];
  const deal = await writeDeal([content, 'a neighbour'], (chunk) => written.push(chunk));
  const piece = await computePiece(content);
  verifyInclusion(deal.prove(piece), piece, deal);
  await readPiece(new Blob(written), piece, (chunk) => read.push(chunk));
  return { id: pieceCid(deal).toString(), backend: activeBackend(), read };
}
