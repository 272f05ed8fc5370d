import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChunkReader, Rechunker } from '../src/index.ts';

const chunkLists = fc.array(fc.uint8Array({ maxLength: 12 }), { maxLength: 8 });
const endsEarly = (size) => new Error(`ends after ${size}`);

/** Reuses one buffer, as a file source may. */
async function* streamOf(chunks) {
  const buffer = new Uint8Array(12);
  for (const chunk of chunks) {
    buffer.fill(0xee).set(chunk);
    yield buffer.subarray(0, chunk.length);
  }
}

test('a ChunkReader gives the bytes in order, whatever is taken and put back', async () => {
  const steps = fc.array(fc.tuple(fc.nat(20), fc.nat(20)));
  const property = fc.asyncProperty(chunkLists, steps, async (chunks, steps) => {
    const all = [...Buffer.concat(chunks)];
    const reader = new ChunkReader(streamOf(chunks), endsEarly);
    let offset = 0;
    for (const [wanted, used] of steps) {
      const length = Math.min(wanted, all.length - offset);
      const taken = await reader.take(length);
      expect([...taken]).toEqual(all.slice(offset, offset + length));
      reader.putBack(taken.subarray(used));
      offset += Math.min(used, length);
      expect([reader.offset, await reader.isAtEnd()]).toEqual([offset, offset === all.length]);
    }
    await expect(reader.take(all.length - offset + 1)).rejects.toThrow(endsEarly(all.length));
  });
  await fc.assert(property, { seed: 1 });
});

test('closing a ChunkReader closes its stream', async () => {
  const stream = streamOf([Uint8Array.of(1), Uint8Array.of(2)]);
  const reader = new ChunkReader(stream, endsEarly);
  await reader.take(1);
  await reader.close();
  expect((await stream.next()).done).toBe(true);
});

test('a Rechunker cuts a stream into full chunks and one shorter last chunk', async () => {
  const property = fc.asyncProperty(chunkLists, fc.integer({ min: 1, max: 12 }), async (chunks, size) => {
    const all = [...Buffer.concat(chunks)];
    const expected = [];
    for (let at = 0; at < all.length; at += size) expected.push(all.slice(at, at + size));
    const found = [];
    for await (const chunk of new Rechunker(new Uint8Array(size)).cut(streamOf(chunks)))
      found.push([...chunk]);
    expect(found).toEqual(expected);
  });
  await fc.assert(property, { seed: 1 });
});
