/** Decides whether a deal that a killed build left is the one that this build would write. @module */
import { type Deal, listSegments, planDeal } from '@x/data-segment';
import { isStowageError, isZero } from '@x/primitives';
import { type FileSource, withFileSource } from '@x/primitives/node';
import { capacityOf } from '../../format/deal-layout.ts';
import type { DealOptions, SegmentPayload } from '../../operations/write/folder-packer.ts';

const BUFFER_SIZE = 2 ** 20;

/**
 * Compares the file with the segments, byte for byte, so neither a changed source nor damage goes unnoticed. Only the
 * pieces are taken from its index. That saves computing them, which is most of the work, and writing.
 */
export async function matchDealFile(
  path: string,
  payloads: readonly SegmentPayload[],
  size: number,
  options: DealOptions,
): Promise<Deal | undefined> {
  return withFileSource(path, async (file) => {
    const deal = file.size === capacityOf(size) ? await readDeal(file, payloads, size, options) : undefined;
    if (deal === undefined) return undefined;
    const comparer = new FileComparer(file);
    for (const { offset, slot } of deal.pieces) {
      if (!(await comparer.hasZerosUntil(capacityOf(offset)))) return undefined;
      for await (const chunk of (payloads[slot] as SegmentPayload).content) {
        if (!(await comparer.has(chunk))) return undefined;
      }
    }
    return (await comparer.hasZerosUntil(capacityOf(deal.index.offset))) ? deal : undefined;
  }).catch((error) => {
    // A fault of a source comes again when the deal is written.
    if (isStowageError(error) && error.code !== 'ABORTED') return undefined;
    throw error;
  });
}

/** Each entry of an index has a checksum. */
async function readDeal(
  file: FileSource,
  payloads: readonly SegmentPayload[],
  size: number,
  { signal, backend, provider, maxSize }: DealOptions,
): Promise<Deal | undefined> {
  const { segments } = await listSegments(file, { signal, backend, maxSize, verify: false });
  if (segments.length !== payloads.length || segments.some(({ verdict }) => verdict !== 'unverified'))
    return undefined;
  const pieces = segments.map(({ root, size }, slot) => {
    const { size: payloadSize, blockCount } = payloads[slot] as SegmentPayload;
    return {
      root,
      size,
      payloadSize,
      format: { kind: 'car-v1' as const, blocks: blockCount, blocksEnd: payloadSize },
    };
  });
  return planDeal(pieces, { size, order: 'keep', backend, provider, maxSize });
}

/** Goes through a file from its start. */
class FileComparer {
  readonly #file: FileSource;
  readonly #buffer = Buffer.alloc(BUFFER_SIZE);
  #position = 0;

  constructor(file: FileSource) {
    this.#file = file;
  }

  async has(bytes: Uint8Array): Promise<boolean> {
    for (let start = 0; start < bytes.length; start += BUFFER_SIZE) {
      const part = bytes.subarray(start, start + BUFFER_SIZE);
      if (!(await this.#read(part.length)).equals(part)) return false;
    }
    return true;
  }

  async hasZerosUntil(end: number): Promise<boolean> {
    while (this.#position < end) if (!isZero(await this.#read(end - this.#position))) return false;
    return true;
  }

  async #read(most: number): Promise<Buffer> {
    const bytes = this.#buffer.subarray(0, most);
    await this.#file.readInto(bytes, this.#position);
    this.#position += bytes.length;
    return bytes;
  }
}
