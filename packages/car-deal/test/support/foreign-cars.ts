/** CARs and UnixFS blocks made by hand, as other tools or a hostile one would. */
import { createHash } from 'node:crypto';
import { blockLength, createWriter, headerLength } from '@ipld/car/buffer-writer';
import * as dagPb from '@ipld/dag-pb';
import { writeDeal } from '@x/data-segment';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { create } from 'multiformats/hashes/digest';

export const blockOf = (codec: number, bytes: Uint8Array, version = 1) => ({
  cid: CID.create(version, codec, create(0x12, createHash('sha256').update(bytes).digest())),
  bytes,
});

export const rawBlock = (text: string) => blockOf(0x55, Buffer.from(text));

/** `links` are [name, block] pairs. */
export function nodeBlock(unixfs, links = [], version = 1) {
  const Links = links.map(([Name, { cid, bytes }]) => ({ Name, Hash: cid, Tsize: bytes.length }));
  return blockOf(0x70, dagPb.encode(dagPb.prepare({ Data: new UnixFS(unixfs).marshal(), Links })), version);
}

export const directoryBlock = (links) => nodeBlock({ type: 'directory' }, links);

/** By default the last block is the root. */
export function carOf(blocks, roots = [blocks.at(-1).cid]): Uint8Array {
  const size = blocks.reduce((sum, block) => sum + blockLength(block), headerLength({ roots }));
  const writer = createWriter(new ArrayBuffer(size), { roots });
  for (const block of blocks) writer.write(block);
  return writer.close();
}

export async function dealOf(payloads) {
  const chunks = [];
  const deal = await writeDeal(payloads, (chunk) => chunks.push(chunk));
  return { deal, bytes: new Uint8Array(Buffer.concat(chunks)) };
}
