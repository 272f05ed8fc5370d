import { Aggregate, Piece } from '@web3-storage/data-segment';
import { seededBytes, testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import { claimOf, HEIGHT, pdpCalls, sectorStatus, serveNode, servePdp } from './support/chain-mock.ts';
import { activeDeal, serveLotus } from './support/lotus-mock.ts';

test.each([
  [
    'index',
    `PieceHasher activeBackend activeKernel checkMarketDeal claimedInclusion claimedSizes combinePieceParts computePiece
    computePiecePart computePieces dealSizeFor decodeIndexEntry decodeProofs encodeAuxData encodeIndexEntry encodeProof
    encodeSegmentRecord encodeVerifierData hashBlocks indexGeometry inspectPayload isSamePiece listSegments padPiece
    parsePiece parsePieceCid
    parsePieceList pieceCid pieceCidV1 pieceMultihasher pieceSizeFor planDeal planDeals planPieceRanges proofCid providerRules
    readPiece scanDeal treeHasher verifyInclusion verifyOnChain verifyProofs writeDeal writePlannedDeal zeroRoot`,
  ],
  ['adapters/http', 'openDealUrl openHttpSource openProviderDeal'],
  ['files', 'openFiles'],
  ['adapters/lotus', 'checkSealedDeal createLotusClient'],
  ['adapters/pdp', 'checkDataSet createPdpClient'],
  ['adapters/node/index', 'computeFilePiece computeFilePieces createPiecePool'],
  ['adapters/web/index', 'createPiecePool'],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(/\s+/));
});

testExamples(new URL('../README.md', import.meta.url), async () => {
  const { link } = Aggregate.build({ pieces: [Piece.fromPayload(Buffer.from('my file'))], size: 512n });
  const node = await serveLotus(activeDeal(Piece.fromLink(link).toInfo().link.toString(), 512));
  return {
    files: { 'photos/cat.jpg': seededBytes(50_000), 'photos/dog.jpg': seededBytes(9000) },
    env: { LOTUS_URL: node.url },
  };
});

testExamples(new URL('../../../docs/filecoin-chain.md', import.meta.url), async () => {
  const { link, size } = Piece.fromString(pdpCalls.target).toInfo();
  const lotus = await serveNode({
    'Filecoin.StateGetClaim': claimOf(link.toString(), Number(size)),
    'Filecoin.StateCall': sectorStatus(1),
    'Filecoin.StateSectorGetInfo': { result: { Expiration: HEIGHT + 1 } },
  });
  return {
    env: { RPC_URL: (await servePdp('proven')).url, LOTUS_URL: lotus.url, DEAL_CID: pdpCalls.target },
  };
});

testExamples(new URL('../../../docs/filecoin-aggregators.md', import.meta.url), () => ({
  files: { 'cars/first.car': seededBytes(5000), 'cars/second.car': seededBytes(900) },
}));

testExamples(new URL('../../../docs/piece-hashing.md', import.meta.url));
testExamples(new URL('../../../docs/bundled-servers.md', import.meta.url));
