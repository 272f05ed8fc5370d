/**
 * The pieces of deals that no manifest names. In format 2, a last deal holds only copies, so its piece can be worked
 * out even if the deal is lost. docs/formats/car-deal.md says why that proves as much as the deal itself.
 * @module
 */
import { computePiece, type HashOptions, type Piece } from '@x/data-segment';
import { equalBytes } from '@x/primitives';
import { type Block, createBlock, DAG_PB, encodeCid, RAW } from '../../format/block.ts';
import type { IndexPage, Location } from '../../format/block-index.ts';
import { decodeSection, encodeHeader, encodeSectionHead, sectionSize } from '../../format/car.ts';
import { encodeLabel } from '../../format/label.ts';
import { encodeManifest, type Manifest, type VersionRecord } from '../../format/manifest.ts';
import type { KnownDeals, OpenDeal } from './deal-set.ts';
import { dealOfSegments } from './find-label.ts';
import { type IndexReader, readOwnBlock } from './index-reader.ts';
import { readLocations } from './read-locations.ts';

type Deals = KnownDeals & { readonly open: OpenDeal };

/** A block of the last deal: where it lies there, and where else. */
interface HeldBlock extends Pick<IndexPage, 'copies'> {
  readonly at: Location;
  readonly codec: number;
  readonly digest: Uint8Array;
}

const BATCH_BYTES = 4 * 2 ** 20;

/**
 * Builds the last deal again from the other copies of its blocks, and gives its piece. It is `undefined` if the
 * manifest describes no valid deal.
 * @param manifest must list every deal but the last.
 */
export async function rebuildLastDeal(
  deals: Deals,
  index: IndexReader,
  manifest: Manifest,
  options: HashOptions,
): Promise<Piece | undefined> {
  const { signal, backend } = options;
  const { setId, dealCount, rootDigest, rootCopies } = manifest.versions.at(-1) as VersionRecord;
  const rootAt = rootCopies.at(-1) as Location;
  const blocks = await findBlocksIn(dealCount - 1, index, signal);
  blocks.push({ at: rootAt, codec: DAG_PB, digest: rootDigest, copies: rootCopies });
  if (blocks.reduce((sum, { at }) => sum + at.size, 0) > manifest.lastDealSize) return undefined;

  const manifestBlock = createBlock(RAW, encodeManifest(manifest, 2));
  const label = createBlock(
    RAW,
    encodeLabel({
      format: 2,
      setId,
      deal: dealCount - 1,
      dealCount,
      dealSize: manifest.lastDealSize,
      manifestOffset: rootAt.offset + rootAt.size,
      manifestSize: sectionSize(manifestBlock.bytes.length),
    }),
  );

  async function* car(held: readonly HeldBlock[], isLast: boolean): AsyncGenerator<Uint8Array> {
    yield encodeHeader(isLast ? encodeCid(DAG_PB, rootDigest) : label.cid);
    yield* sectionOf(label);
    for (let start = 0; start < held.length; ) {
      const batch = takeBatch(held, start);
      start += batch.length;
      for (const block of await readHeld(deals, batch, signal)) yield* sectionOf(block);
    }
    if (isLast) yield* sectionOf(manifestBlock);
  }

  const segments = groupAdjacent(blocks);
  const pieces: Piece[] = [];
  for (const held of segments)
    pieces.push(await computePiece(car(held, held === segments.at(-1)), { signal, backend }));
  return dealOfSegments(pieces, manifest.lastDealSize, options);
}

/** The nodes and index pages in a version's last deal, in their order there. They are all in the newest run. */
async function findBlocksIn(deal: number, index: IndexReader, signal?: AbortSignal): Promise<HeldBlock[]> {
  const blocks: HeldBlock[] = [];
  const run = index.runs.at(-1);
  for (const page of run?.pages ?? []) {
    const { digest, copies } = page;
    if (run === undefined || digest === undefined) break;
    for (const at of copies) if (at.deal === deal) blocks.push({ at, codec: RAW, digest, copies });
    const entries = await index.readPage(run, page, signal);
    for (let position = 0; position < entries.count; position++) {
      const at = entries.locationAt(position);
      if (at.deal !== deal) continue;
      const digest = entries.digestAt(position);
      const previous = blocks.at(-1);
      const isRepeat = previous !== undefined && equalBytes(previous.digest, digest);
      const others = isRepeat
        ? previous.copies
        : await index.find(digest, signal, (other) => other.deal !== deal);
      blocks.push({ at, codec: DAG_PB, digest, copies: others.slice(-1) });
    }
  }
  return blocks.sort((a, b) => a.at.offset - b.at.offset);
}

/** Only a segment's header and label come between blocks. */
function groupAdjacent(blocks: readonly HeldBlock[]): HeldBlock[][] {
  const groups: HeldBlock[][] = [];
  let end = -1;
  for (const block of blocks) {
    if (block.at.offset !== end) groups.push([]);
    groups.at(-1)?.push(block);
    end = block.at.offset + block.at.size;
  }
  return groups;
}

function takeBatch(blocks: readonly HeldBlock[], start: number): HeldBlock[] {
  const limit = (blocks[start] as HeldBlock).at.offset + BATCH_BYTES;
  let end = start + 1;
  while (end < blocks.length && (blocks[end] as HeldBlock).at.offset < limit) end++;
  return blocks.slice(start, end);
}

/** Reads the first copies together, and only a block that is not found there by itself. */
async function readHeld(deals: Deals, held: readonly HeldBlock[], signal?: AbortSignal): Promise<Block[]> {
  const firstCopies = held.flatMap(({ at, copies: [first] }) =>
    first?.size === at.size && first.offset + first.size <= (deals.sources[first.deal]?.size ?? 0)
      ? [first]
      : [],
  );
  const sections = await readLocations(deals.sources, firstCopies, signal);
  const blocks: Block[] = [];
  for (const block of held) {
    const section = sections.get(block.copies[0] as Location);
    const bytes =
      (section && decodeSection(section)?.bytes) ?? (await readOwnBlock(deals, 'a node', block, signal));
    blocks.push({ cid: encodeCid(block.codec, block.digest), bytes });
  }
  return blocks;
}

function sectionOf(block: Block): Uint8Array[] {
  return [encodeSectionHead(block), block.bytes];
}
