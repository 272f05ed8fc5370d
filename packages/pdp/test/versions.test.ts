import { writeFolderDeals } from '@x/car-deal';
import { openBase } from '@x/car-deal/base';
import { collectBytes, createMemorySink } from '@x/primitives';
import { coded, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { openFiles } from '../src/files.ts';
import { planDealsPublish } from '../src/folder.ts';
import { checkPublication, planRemove } from '../src/index.ts';
import {
  FILES,
  planFolder,
  providerTerminates,
  publishFolder,
  readBack,
  SPLIT,
  sortedFiles,
} from './support/actions.ts';
import { quickNetwork } from './support/network.ts';

const LATER = [...FILES, { name: 'photos/new.jpg', content: seededBytes(900, 'new') }];
const LATEST = [...LATER, { name: 'z.txt', content: seededBytes(30, 'z') }];

async function build(files, base) {
  const sinks = [];
  function save({ writeTo }) {
    sinks.push(createMemorySink());
    return writeTo(sinks.at(-1));
  }
  await writeFolderDeals(files, save, { split: SPLIT, base });
  return Promise.all(sinks.map((sink) => collectBytes(sink.blob())));
}

async function twoVersions() {
  const network = quickNetwork();
  const first = await publishFolder(network, { copies: 1 });
  const second = await publishFolder(network, { copies: 1, base: first.identifier }, LATER);
  return { network, first, second };
}

test('a version pays only for its own deals, and its identifier finds the whole history', async () => {
  const { network, first, second } = await twoVersions();
  expect([second.base, second.deals.length]).toEqual([first.identifier, 2]);
  const again = await planFolder(network, { copies: 1, base: first.identifier }, LATER);
  expect(again.quote).toMatchObject({ identifier: second.identifier, fees: 0n });
  expect(again.quote.size).toBeLessThan(10_000);
  const unchanged = await planFolder(network, { copies: 1, base: second.identifier }, LATER);
  expect(unchanged.quote).toMatchObject({ identifier: second.identifier, base: first.identifier, fees: 0n });

  const third = await publishFolder(network, { copies: 1, base: second.identifier }, LATEST);
  expect(await readBack(network, third.identifier)).toEqual(sortedFiles(LATEST));
  const { earlier, problems } = await checkPublication(third.identifier, network.options);
  expect([earlier.map(({ identifier }) => identifier), problems]).toEqual([
    [first.identifier, second.identifier],
    [],
  ]);
});

test('finished deals get the same identifier, and need their base to be published or given', async () => {
  const old = await build(FILES);
  const added = await build(LATER, await openBase(old));
  const network = quickNetwork();
  const plan = (deals, options) => planDealsPublish(deals, { ...network.paying, copies: 1, ...options });
  await expect(plan(added)).rejects.toEqual(coded('MISSING_DEAL', /deal 1 /));
  await expect(planFolder(network, { base: await openBase(old) }, LATER)).rejects.toEqual(
    coded('PIECE_NOT_FOUND'),
  );
  expect((await plan([...added, ...old])).quote).toMatchObject({
    base: undefined,
    dealCount: old.length + 2,
  });

  const { identifier: base } = await (await plan(old)).publish();
  const { identifier } = (await planFolder(network, { copies: 1, base }, LATER)).quote;
  for (const deals of [added, [...old, ...added]])
    expect((await plan(deals)).quote).toMatchObject({ identifier, base, dealCount: 2 });
  await expect(plan(added, { base: identifier })).rejects.toEqual(coded('MIXED_DEALS'));
});

test('a base cannot be removed from under a later version', async () => {
  const { network, first, second } = await twoVersions();
  await expect(planRemove(first.identifier, network.paying)).rejects.toEqual(
    coded('INVALID_ARGUMENT', /later version/),
  );
  const removal = await planRemove(second.identifier, network.paying);
  expect(removal.quote.warnings.join()).toContain(first.identifier);
  await removal.publish();
  expect((await planRemove(first.identifier, network.paying)).quote.copies).toHaveLength(1);
});

test('a base that its provider has ended is a problem, and nothing builds on its deals', async () => {
  const { network, first, second } = await twoVersions();
  await providerTerminates(network, first.copies[0]);
  const { problems } = await checkPublication(second.identifier, network.options);
  expect(problems[0]).toBe(`in its base ${first.identifier}, 0 of 1 copies are stored and served`);
  await expect(planFolder(network, { base: first.identifier }, LATEST)).rejects.toEqual(
    coded('PIECE_NOT_FOUND'),
  );

  const third = await publishFolder(network, { copies: 1, base: second.identifier }, LATER);
  for (const provider of network.providers.values())
    for (const cid of first.deals) provider.pieces.delete(cid);
  expect(await readBack(network, third.identifier)).toEqual(sortedFiles(LATER));
});

test('a deal that no provider serves, the last included, costs only the files in it', async () => {
  const network = quickNetwork();
  const { identifier, deals, copies } = await publishFolder(network, { copies: 1 });
  const { pieces } = network.providers.get(copies[0].provider.id);
  pieces.delete(deals.at(-1));
  expect(await readBack(network, identifier)).toEqual(sortedFiles());
  pieces.delete(deals[0]);
  const files = await openFiles(identifier, network.options);
  expect((await new Response(files.read('video.mp4')).arrayBuffer()).byteLength).toBe(55_000);
  await expect(new Response(files.read('notes.txt')).text()).rejects.toThrow(/deal 1/);
});
