import { writeFolderDeals } from '@x/car-deal';
import { computePiece, pieceCid, writeDeal } from '@x/data-segment';
import { writeBundle } from '@x/gf-bundle';
import { createMemorySink } from '@x/primitives';
import { coded, rangeHandler, seededBytes, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { openFiles } from '../src/index.ts';

async function written(write) {
  const sink = createMemorySink();
  const result = await write(sink);
  return { result, bytes: new Uint8Array(await sink.blob().arrayBuffer()) };
}
const urlOf = async (bytes, path) => `${(await serve(rangeHandler(bytes))).url}${path}`;

test("a deal of bare pieces is checked against the CID in a provider's URL", async () => {
  const [real, forged] = await Promise.all(
    ['real', 'fake'].map((text) => written((sink) => writeDeal([text], sink))),
  );
  const path = `/piece/${pieceCid(real.result)}`;
  expect((await openFiles(await urlOf(real.bytes, path))).trust).toBe('identifier');
  await expect(openFiles(await urlOf(forged.bytes, path))).rejects.toThrow(coded('DEAL_MISMATCH'));
});

test('a provider cannot avoid that check by sending another format', async () => {
  const bundleOf = async (size) =>
    (await written((sink) => writeBundle([{ name: 'a', content: seededBytes(size) }], sink))).bytes;
  const bundle = await bundleOf(1000 + 2032 - (await bundleOf(1000)).length);
  expect(bundle).toHaveLength(2032);
  const path = `/piece/${pieceCid(await computePiece(seededBytes(2032)))}`;
  await expect(openFiles(await urlOf(bundle, path))).rejects.toThrow(coded('DEAL_MISMATCH'));
});

test('a URL of a set that is not found matters only to the files in that deal', async () => {
  const deals = [];
  const files = ['a', 'b', 'z'].map((name) => ({
    name,
    content: seededBytes(name === 'z' ? 10 : 3500, name),
  }));
  await writeFolderDeals(files, async ({ writeTo }) => deals.push((await written(writeTo)).bytes), {
    split: 8192,
  });
  const absent = `${(await serve((_, response) => response.writeHead(404).end())).url}/1.deal`;
  const others = await Promise.all(deals.slice(1).map((deal) => urlOf(deal, '/other.deal')));
  for (const urls of [
    [absent, ...others],
    [...others, absent],
  ]) {
    const opened = await openFiles(urls);
    expect((await new Response(opened.read('z')).arrayBuffer()).byteLength).toBe(10);
    await expect(new Response(opened.read('a')).text()).rejects.toThrow(coded('MISSING_PART', /404/));
  }
  await expect(openFiles([absent, await urlOf(seededBytes(100), '/other')])).rejects.toThrow(
    coded('HTTP_ERROR'),
  );
});
