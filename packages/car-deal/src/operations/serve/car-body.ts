/** A CAR as a body whose reading can be stopped, and taken up again where the client has got to. @module */
import type { BodyRange } from '@x/gateway';
import type { CID } from 'multiformats/cid';
import type { DealSet } from '../read/deal-set.ts';
import { locate } from '../read/read-blocks.ts';
import { readSections, type Section } from '../read/walk-dag.ts';

/** Returns a function that yields the CAR from an offset on. No call may start before the last chunk that was taken. */
export function carBody(
  set: DealSet,
  header: Uint8Array,
  walk: AsyncIterable<Section>,
  signal: AbortSignal,
): (range: BodyRange) => AsyncGenerator<Uint8Array> {
  /** The sections that the walk has passed, but the client has not. The first starts at `unsentOffset`. */
  const unsent: CID[] = [];
  let unsentOffset = header.length;
  /** Where the first of them ends, once it has been read. */
  let firstEnd = Number.POSITIVE_INFINITY;

  function dropFirst(): void {
    unsent.shift();
    unsentOffset = firstEnd;
    firstEnd = Number.POSITIVE_INFINITY;
  }

  async function* fromUnsentOn(): AsyncGenerator<Section> {
    yield* unsent.map((cid) => ({ link: cid, cid }));
    for await (const section of walk) {
      unsent.push(section.link);
      yield section;
    }
  }

  async function* sectionsUpTo(end: number): AsyncGenerator<Section> {
    let reached = unsentOffset;
    for await (const section of fromUnsentOn()) {
      yield section;
      const at = 'bytes' in section ? section.bytes : await locate(set, section.cid, signal);
      reached += 'deal' in at ? at.size : at.length;
      if (reached >= end) return;
    }
  }

  return async function* ({ offset, length = Number.POSITIVE_INFINITY, reuseBuffers }) {
    // The first section must have something to give, because a read that gives nothing ends the CAR.
    if (offset >= firstEnd) dropFirst();
    if (offset < header.length) yield header.subarray(offset);
    const sections = sectionsUpTo(offset + length);
    for await (const [head, block] of readSections(set, sections, { signal, reuseBuffers })) {
      firstEnd = unsentOffset + head.length + block.length;
      const sent = Math.max(0, offset - unsentOffset);
      if (sent < head.length) yield head.subarray(sent);
      yield block.subarray(Math.max(0, sent - head.length));
      dropFirst();
    }
  };
}
