import { readFileSync } from 'node:fs';
import { coded, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import {
  createMemoryLookup,
  exportStore,
  isArchive,
  openArchive,
  readStore,
  verifyStore,
  writeStore,
} from '../src/index.ts';
import { BLOCK, entryHash, gather, handmadeStore, same, sha256 } from './support/stores.ts';

const FROZEN = new Uint8Array(readFileSync(new URL('fixtures/version-1.fds', import.meta.url)));
const TEXT = 'An archive of version 1.\n';
const LABELS = { namespace: ['fixture'], metadata: { name: 'note.txt' } };

/** The layout of docs/formats/factom-archive.md. */
function handmadeArchive(entries) {
  const table = Buffer.concat(
    entries.flatMap((entry) => [entryHash(entry), Buffer.of(entry.length >> 8, entry.length)]),
  );
  const count = Buffer.alloc(4);
  count.writeUInt32BE(entries.length);
  return new Uint8Array(
    Buffer.concat([
      Buffer.from('\x89FDS\r\n\x1a\n\0\0\0\x01', 'latin1'),
      ...entries,
      table,
      count,
      sha256(table),
    ]),
  );
}

async function unpack(input, options?) {
  const archive = await openArchive(input, options);
  return gather((sink) => readStore(archive, archive.chainId, sink));
}

test('version 1 is frozen, and is as documented', async () => {
  const { first, index, blocks } = handmadeStore(Buffer.from(TEXT), {
    ...LABELS,
    fields: { metadata: LABELS.metadata },
  });
  expect(handmadeArchive([...blocks, ...index, first])).toEqual(FROZEN);
  expect((await gather((sink) => writeStore(TEXT, sink, LABELS))).bytes).toEqual(FROZEN);
  expect(await unpack(FROZEN)).toMatchObject({
    bytes: new TextEncoder().encode(TEXT),
    metadata: LABELS.metadata,
  });
  expect([isArchive(FROZEN.subarray(0, 8)), isArchive(FROZEN.subarray(1))]).toEqual([true, false]);
});

test('a newer version is refused as such', async () => {
  await expect(openArchive(FROZEN.with(11, 2))).rejects.toThrow(
    coded('UNSUPPORTED_VERSION', /version 2.*upgrade/),
  );
});

test('no byte can change, go or be added unnoticed', async () => {
  const refusal = expect.objectContaining({
    code: expect.stringMatching(/^(INVALID_ARCHIVE|UNSUPPORTED_VERSION|ENTRY_MISMATCH)$/),
  });
  for (let at = 0; at < FROZEN.length; at++) {
    const longer = Buffer.concat([FROZEN.subarray(0, at + 1), FROZEN.subarray(at)]);
    for (const spoiled of [FROZEN.with(at, FROZEN[at] ^ 1), FROZEN.subarray(0, at), longer]) {
      await expect(unpack(spoiled), `byte ${at}`).rejects.toThrow(refusal);
    }
  }
});

test('a table with a sound checksum is still checked', async () => {
  const { first } = handmadeStore(Buffer.from(TEXT));
  await expect(openArchive(handmadeArchive([first, first]))).rejects.toThrow(
    coded('INVALID_ARCHIVE', /repeats/),
  );
  await expect(openArchive(handmadeArchive([seededBytes(34), first]))).rejects.toThrow(
    coded('INVALID_ARCHIVE', /34 bytes/),
  );
  await expect(openArchive(FROZEN, { maxEntries: 2 })).rejects.toThrow(coded('LIMIT_EXCEEDED', /maxEntries/));
});

const data = Buffer.concat([seededBytes(200 * BLOCK), new Uint8Array(130 * BLOCK + 1)]);

test.each(['none', 'zlib'])(
  'export gives the file and the quote that pack gives (%s)',
  async (compression) => {
    const { bytes, ...quote } = await gather((sink) => writeStore(data, sink, { compression }));
    const archive = await openArchive(new Blob([bytes]));
    const { bytes: exported, ...again } = await gather((sink) => exportStore(archive, archive.chainId, sink));
    expect([same(exported, bytes), again, archive.entryCount]).toEqual([true, quote, quote.entryCount]);
  },
);

test('export refuses a store that does not verify', async () => {
  const { chainId, entries } = handmadeStore(seededBytes(9), { stored: seededBytes(9, 1) });
  await expect(exportStore(createMemoryLookup(entries), chainId, () => {})).rejects.toThrow(
    coded('HASH_MISMATCH'),
  );
});

test('entries in order take few reads, and any other order works', async () => {
  const { first, index, blocks } = handmadeStore(data.subarray(0, 200 * BLOCK));
  const bytes = handmadeArchive([...blocks, ...index, first]);
  let reads = 0;
  const archive = await openArchive({
    size: bytes.length,
    read: async (offset, length) => ++reads && bytes.slice(offset, offset + length),
  });
  await verifyStore(archive, archive.chainId);
  expect(reads).toBeLessThan(15);
  const shuffled = await unpack(handmadeArchive([...index, seededBytes(99), ...blocks.toReversed(), first]));
  expect(same(shuffled.bytes, data.subarray(0, 200 * BLOCK))).toBe(true);
});

test("one reader's cancelled read-ahead does not fail the next reader", async () => {
  const { first, index, blocks } = handmadeStore(data.subarray(0, 3 * BLOCK));
  const archive = await openArchive(handmadeArchive([...blocks, ...index, first]));
  const [a, b, c] = blocks.map(entryHash);
  await archive.getEntry(a);
  await expect(archive.getEntry(b, { signal: AbortSignal.abort() })).rejects.toThrow(coded('ABORTED'));
  expect(await archive.getEntry(c)).toEqual(blocks[2]);
});
