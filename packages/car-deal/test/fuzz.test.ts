import { fuzzDecoder } from '@x/testing';
import { expect } from 'vitest';
import { decodeLabel } from '../src/format/label.ts';
import { decodeManifest, encodeManifest } from '../src/format/manifest.ts';
import { carsOf, filesOfSizes, hashesOf, ipfsCarBlocks, pack, readAll } from './support/folders.ts';
import { blockOf, carOf, dealOf, directoryBlock, nodeBlock, rawBlock } from './support/foreign-cars.ts';

const FILES = filesOfSizes({ 'a.txt': 30, 'sub/b.txt': 5, 'sub/empty': 0 });
const packed = await pack(FILES);
const blocks = await ipfsCarBlocks(FILES);
const foreign = await dealOf([carOf(blocks)]);

const sameFiles = {
  check: (files) => expect(hashesOf(files)).toEqual(hashesOf(FILES)),
  plantFault: (files) => ({ ...files, 'a.txt': Buffer.from('other') }),
};
/** A deal of another length is refused at once, so mutations are cut or filled to the right one. */
const inPlaceOf = (deal: Uint8Array, bytes: Uint8Array) => Buffer.concat([bytes], deal.length);

fuzzDecoder('deals of ours', () => packed.bytes, {
  decode: (bytes) => readAll(inPlaceOf(packed.bytes[0], bytes)),
  ...sameFiles,
});

fuzzDecoder("deals with another tool's CAR", () => [foreign.bytes], {
  decode: (bytes) => readAll(inPlaceOf(foreign.bytes, bytes), { root: `${blocks.at(-1).cid}` }),
  ...sameFiles,
});

for (const split of [undefined, 4096]) {
  const packed = await pack(filesOfSizes({ 'x/a': 1700, 'x/b': 1700, 'x/c': 1700 }), { split });
  const blocks = carsOf(packed).at(-1).blocks();
  const label = decodeLabel(blocks[0].bytes);
  fuzzDecoder(`manifests of format ${label.format}`, () => [blocks.at(-1).bytes], {
    decode: (bytes) => decodeManifest(bytes, label),
    check: (manifest, bytes) => expect(encodeManifest(manifest, label.format)).toEqual(new Uint8Array(bytes)),
    plantFault: (manifest) => ({ ...manifest, earlierDeals: [...manifest.earlierDeals, packed.deals[0]] }),
  });
}

// The mutated node gets its true CID, so that it passes the hash check and reaches the decoder.
const leaf = rawBlock('abc');
fuzzDecoder(
  'UnixFS nodes',
  () =>
    [
      directoryBlock([
        ['a', leaf],
        ['b', leaf],
      ]),
      nodeBlock({ type: 'file', blockSizes: [3n, 3n] }, [
        ['', leaf],
        ['', leaf],
      ]),
      nodeBlock({ type: 'hamt-sharded-directory', fanout: 256n, hashType: 0x22n }, [
        ['0Aa', leaf],
        ['FFb', leaf],
      ]),
    ].map(({ bytes }) => bytes),
  {
    decode: async (bytes) => readAll((await dealOf([carOf([leaf, blockOf(0x70, bytes)])])).bytes),
    // Content can come only from the leaf, or from the node's own bytes.
    check(files, bytes) {
      for (const content of Object.values(files)) {
        const own = content.toString('latin1').replace(/(abc)*$/, '');
        expect(Buffer.from(bytes).toString('latin1')).toContain(own);
      }
    },
    plantFault: (files) => ({ ...files, extra: Buffer.from('invented') }),
  },
);
