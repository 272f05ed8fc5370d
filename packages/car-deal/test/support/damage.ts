/** Damages sets of deals, and works out what that should cost with @ipld/car and @ipld/dag-pb alone. */
import { CarIndexer } from '@ipld/car/indexer';
import * as dagPb from '@ipld/dag-pb';
import { UnixFS } from 'ipfs-unixfs';

const MAGIC = Buffer.from('stowage-car-deal');

/** A range of a deal's file, and what lies there. `cid` is set for the bytes of a block. */
export interface Region {
  kind: string;
  deal: number;
  start: number;
  end: number;
  cid?: string;
}

/** Every byte of every deal, by kind. Segments are found by their labels, and read by @ipld/car. */
export async function mapSet(deals: Uint8Array[], roots) {
  const sections = [];
  const regions: Region[] = [];
  const blocks = new Map<string, Uint8Array>();
  for (const [deal, file] of deals.entries()) {
    const bytes = Buffer.from(file);
    const add = (kind, start, end) => end > start && regions.push({ kind, deal, start, end });
    let end = 0;
    for (let label = bytes.indexOf(MAGIC); label >= 0; label = bytes.indexOf(MAGIC, end)) {
      const start = label - 96;
      add('padding', end, start);
      add('header', start, start + 59);
      try {
        for await (const { cid, offset, blockOffset, blockLength } of await CarIndexer.fromBytes(
          bytes.subarray(start),
        )) {
          end = start + blockOffset + blockLength;
          blocks.set(`${cid}`, bytes.subarray(start + blockOffset, end));
          sections.push({
            deal,
            cid: `${cid}`,
            head: start + offset,
            start: start + blockOffset,
            end,
            isLabel: offset === 59,
          });
        }
      } catch {
        // The CAR ends at the zeros that pad it, or at the next header.
      }
    }
    // FRC-0058 has one slot of 64 padded bytes for each 128 KiB, and at least four.
    const paddedSize = (bytes.length / 127) * 128;
    const indexStart = bytes.length - (Math.max(4, paddedSize / 2 ** 17) * 127) / 2;
    add('padding', end, indexStart);
    add('deal index', indexStart, indexStart + 60);
    add('end of the deal index', indexStart + 60, bytes.length);
  }

  const trees = roots.map((root) => needsOf(blocks, root));
  const inTrees = new Set(trees.flatMap((tree) => [...tree.values()].flatMap(({ needs }) => needs)));
  for (const [i, { deal, cid, head, start, end, isLabel }] of sections.entries()) {
    const isRoot = (cid) => roots.some((root) => `${root}` === cid);
    let kind = cid.startsWith('bafk') ? 'content' : 'node';
    if (isLabel) kind = 'label';
    else if (end === start) kind = 'content';
    else if (isRoot(cid)) kind = 'root';
    else if (!inTrees.has(cid)) kind = isRoot(sections[i - 1].cid) ? 'manifest' : 'index page';
    regions.push({ kind: `head of ${kind}`, deal, start: head, end: start });
    if (end > start) regions.push({ kind, deal, start, end, cid });
  }
  return { regions, trees };
}

/** For each file, the blocks that hold its name, and all the blocks that it needs. */
function needsOf(blocks, root) {
  const files = new Map<string, { path: string[]; needs: string[] }>();
  const linksOf = (cid) => (cid.code === dagPb.code ? dagPb.decode(blocks.get(`${cid}`)).Links : []);
  const below = (cid) =>
    blocks.get(`${cid}`).length === 0 ? [] : [`${cid}`, ...linksOf(cid).flatMap(({ Hash }) => below(Hash))];
  function walk(cid, name, path) {
    const node = cid.code === dagPb.code && UnixFS.unmarshal(dagPb.decode(blocks.get(`${cid}`)).Data);
    if (node === false || !node.isDirectory())
      return files.set(name, { path, needs: [...path, ...below(cid)] });
    for (const { Name, Hash } of linksOf(cid)) {
      const own = node.type === 'directory' ? Name : Name.slice(2);
      walk(Hash, [name, own].filter(Boolean).join('/'), [...path, `${cid}`]);
    }
  }
  walk(root, '', []);
  return files;
}

/** The files of which every block has a copy that is still there, and those others whose names are. */
export function survivors({ regions }, tree, before: Uint8Array[], after: (Uint8Array | undefined)[]) {
  const isIntact = ({ deal, start, end }) =>
    after[deal] !== undefined &&
    Buffer.compare(before[deal].subarray(start, end), after[deal].subarray(start, end)) === 0;
  const left = new Set(regions.filter((region) => region.cid && isIntact(region)).map(({ cid }) => cid));
  const names = [...tree.keys()].sort();
  const whole = names.filter((name) => tree.get(name).needs.every((cid) => left.has(cid)));
  const named = names.filter(
    (name) => !whole.includes(name) && tree.get(name).path.every((cid) => left.has(cid)),
  );
  return { whole, named };
}

export function flipped(bytes: Uint8Array, at: number, mask = 1) {
  const copy = new Uint8Array(bytes);
  copy[at] ^= mask;
  return copy;
}
