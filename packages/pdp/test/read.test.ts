import { createProviderRoute } from '@x/car-deal/provider';
import { collectBytes } from '@x/primitives';
import { coded, flipByteOf, sha256Hex, testFiles } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { dealsAsFiles, openFiles, withPublishedDeals } from '../src/files.ts';
import { checkPublication } from '../src/index.ts';
import {
  FILES,
  fail,
  providerTerminates,
  publishDeals,
  publishFolder,
  readBack,
  smallDeals,
  sortedFiles,
} from './support/actions.ts';
import { quickNetwork } from './support/network.ts';

/** Provider 1 has the first data set, so it is asked first. */
async function published(files = FILES, options = {}) {
  const network = quickNetwork();
  await publishFolder(network, { providers: [1], ...options }, files);
  return { network, ...(await publishFolder(network, { providers: [1, 2], ...options }, files)) };
}

function damage(network, id, content) {
  expect([...network.providers.get(id).pieces.values()].some((bytes) => flipByteOf(content, bytes))).toBe(
    true,
  );
}

let shared: Awaited<ReturnType<typeof published>>;
testFiles('a PDP publication', async (files) => {
  shared ??= await published(files, { split: 2 ** 22 });
  let { network, identifier } = shared;
  return {
    names: files.map(({ name }) => name),
    open: () => openFiles(identifier, network.options),
    async damage() {
      // Opening checks the last segment, so a further file keeps the damage out of it.
      const further = { name: 'zz', content: new Uint8Array(2 ** 21) };
      ({ network, identifier } = await published([...files, further], { split: 2 ** 22 }));
      for (const id of [1, 2]) damage(network, id, files[0].content);
    },
  };
});

describe('reading goes on to the next copy', () => {
  async function cutShort(route, request) {
    if (!route.startsWith('GET /piece/') || request.headers.has('x-whole')) return undefined;
    request.headers.set('x-whole', '1');
    const reply = await this.answer(request, route.slice(4));
    const bytes = new Uint8Array(await reply.arrayBuffer());
    // It then stays away, or the client would simply ask it for the rest.
    if (bytes.length > 20_000) this.intercept = () => new Response('', { status: 403 });
    return new Response(bytes.subarray(0, 20_000), reply);
  }

  test.each([
    ['is down', (network) => fail(network, 1), /provider 1 \(sp1\) failed/],
    [
      'has lost a deal',
      ({ providers }) => providers.get(1).pieces.delete([...providers.get(1).pieces.keys()][1]),
      /provider 1 /,
    ],
    [
      'stops in the middle of a reply',
      ({ providers }) => Object.assign(providers.get(1), { intercept: cutShort }),
      /provider 1 /,
    ],
    [
      'sends a wrong byte',
      (network) => damage(network, 1, FILES[1].content),
      /^provider 1 \(sp1\) sent wrong bytes/,
    ],
    [
      'sends only zeros',
      ({ providers }) => providers.get(1).pieces.forEach((bytes) => void bytes.fill(0)),
      /wrong bytes/,
    ],
  ])('when a provider %s', async (_, harm, told) => {
    const { network, identifier } = await published();
    harm(network);
    const messages = [];
    expect(
      await readBack(network, identifier, { retries: 0, onStatus: (text) => messages.push(text) }),
    ).toEqual(sortedFiles());
    expect(messages).toEqual([expect.stringMatching(told)]);
    const files = await openFiles(identifier, { ...network.options, retries: 0 });
    expect(await collectBytes(files.read(FILES[1].name))).toEqual(FILES[1].content);
  });

  test('from the byte at which the first provider stopped', async () => {
    const { network, identifier, deals } = await published();
    network.providers.get(1).intercept = cutShort;
    const bytes = await withPublishedDeals(identifier, network.options, ({ sources }) =>
      collectBytes(sources[0]),
    );
    expect(Buffer.from(bytes).equals(network.providers.get(2).pieces.get(deals[0]))).toBe(true);
  });

  test('when each provider has damaged another deal, and fails once both have damaged the same', async () => {
    const { network, identifier } = await published();
    damage(network, 1, FILES[0].content);
    damage(network, 2, FILES[3].content);
    expect(await readBack(network, identifier)).toEqual(sortedFiles());
    damage(network, 2, FILES[0].content);
    await expect(readBack(network, identifier)).rejects.toEqual(coded('BLOCK_MISMATCH'));
  });

  test('and names every provider when none is left', async () => {
    const { network, identifier } = await published();
    for (const id of [1, 2]) fail(network, id);
    await expect(readBack(network, identifier, { retries: 0 })).rejects.toEqual(
      coded('PROVIDER_ERROR', /provider \d .*; provider \d/),
    );
  });
});

test('a terminated copy is still read while its provider has it', async () => {
  const { network, identifier, copies } = await published();
  for (const copy of copies) await providerTerminates(network, copy);
  expect(await readBack(network, identifier)).toEqual(sortedFiles());
  expect((await checkPublication(identifier, network.options)).problems[0]).toBe(
    '0 of 1 copies are stored and served',
  );
});

test('an unfinished publication says which deal is missing', async () => {
  const network = quickNetwork();
  fail(network, 1, /\/pieces$/, 400);
  const { details } = await publishFolder(network, { providers: [1] }).catch((error) => error);
  await expect(readBack(network, details.identifier)).rejects.toEqual(coded('MISSING_DEAL', /deal 2,/));
});

test('deals that hold no folder come back as files, checked against their CIDs', async () => {
  const network = quickNetwork();
  const deals = await smallDeals(2);
  await publishDeals(network, deals, { providers: [1] });
  const { identifier, deals: cids } = await publishDeals(network, deals, { providers: [1, 2] });
  const name = `${cids[0]}.deal`;
  network.providers.get(1).pieces.get(cids[0])[9] ^= 1;
  await expect(collectBytes((await openFiles(identifier, network.options)).read(name))).rejects.toEqual(
    coded('DEAL_MISMATCH'),
  );
  const bytes = await withPublishedDeals(identifier, network.options, (stored) =>
    collectBytes(dealsAsFiles(stored).read(name)),
  );
  expect(bytes).toEqual(deals[0].content);
});

describe('status', () => {
  test('warns of a Curio that does not serve the root, which is no problem', async () => {
    const { network, identifier } = await published();
    network.providers.get(2).isOld = true;
    const { copies, problems, warnings } = await checkPublication(identifier, network.options);
    expect([copies.map(({ isRootServed }) => isRootServed), problems]).toEqual([[true, false], []]);
    expect(warnings).toEqual([expect.stringMatching(/^provider 2 .* before 1\.28\.3/)]);
  });

  test('does not count a copy that is on chain but not served', async () => {
    const { network, identifier, deals } = await published();
    network.providers.get(2).pieces.delete(deals[1]);
    const { problems } = await checkPublication(identifier, network.options);
    expect(problems).toEqual([
      '1 of 2 copies are stored and served',
      'provider 2 (sp2) does not serve 1 of 4 deals',
    ]);
  });

  test('reports money that ends soon, and a provider that never starts to prove', async () => {
    const { network, identifier } = await published();
    const problemsOf = async (days) =>
      (await checkPublication(identifier, { ...network.options, days })).problems;
    expect([await problemsOf(29), await problemsOf(31)]).toEqual([
      [],
      [expect.stringMatching(/^the money ends on/)],
    ]);
    await network.chain.mine(200);
    expect(await problemsOf(0)).toContain('the copy at provider 1 (sp1) is stale');
  });
});

describe.each([1, 2])('/piece and /ipfs go on with the other copy when provider %d', (id) => {
  test.each([
    ['is down', (network) => fail(network, id)],
    ['has lost its deals', (network) => network.providers.get(id).pieces.clear()],
    ['sends a wrong byte', (network) => damage(network, id, FILES[1].content)],
  ])('%s', async (_, harm) => {
    const { network, identifier, deals } = await published();
    harm(network);
    const files = await openFiles(identifier, { ...network.options, retries: 0 });
    const route = createProviderRoute(await files.openCopies());
    const get = async (path) => collectBytes(await route(new Request(`http://localhost${path}`)));
    const block = await get(`/ipfs/${(await files.stat(FILES[1].name)).id}?format=raw`);
    expect(sha256Hex(block)).toBe(sha256Hex(FILES[1].content));
    const { pieces } = network.providers.get(3 - id);
    for (const cid of deals) expect(sha256Hex(await get(`/piece/${cid}`))).toBe(sha256Hex(pieces.get(cid)));
  });
});
