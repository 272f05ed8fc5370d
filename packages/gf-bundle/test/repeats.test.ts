/** What a repeated or overlapping write may take as done already. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { addToBundleFile, journalPath } from '../src/adapters/node/index.ts';
import { createServiceClient } from '../src/adapters/service/index.ts';
import { auditObject, computeChecksums } from '../src/index.ts';
import { pack } from './support/bundles.ts';
import { serveService } from './support/service.ts';

const signer = { signMessage: () => new Uint8Array(65) };
const page = { name: 'index.html', content: 'old' };

/** Each call of `client` makes a new one, as a new process would. */
async function start(saved = []) {
  const server = await serveService({ checksSignatures: false });
  const journal = { load: () => saved.at(-1), save: (text) => saved.push(text) };
  const client = (options = { journal }) => createServiceClient(server.url, { signer, ...options });
  return { ...server, client, uploads: () => JSON.parse(saved.at(-1)).uploads };
}

test('a bundle that differs only in what cannot be fetched is not taken as uploaded', async () => {
  const { client } = await start();
  const upload = async (name, files) => client({}).uploadBundle('demo', name, await pack(files));
  await upload('tagged', [{ ...page, tags: { version: '1' } }]);
  await expect(upload('tagged', [page])).rejects.toThrow(coded('NAME_TAKEN', /size/));
  await upload('odd', { 'a//b': 'one' });
  await expect(upload('odd', { 'a//b': 'two' })).rejects.toThrow(coded('UPLOAD_UNCERTAIN'));
});

test('what is in an expired bundle is not taken as uploaded', async () => {
  const [{ client, service }, bundle] = [await start(), await pack([page])];
  await client().uploadBundle('demo', 'whole', bundle);
  await client().createBundle('demo', 'named');
  await client().uploadObject('demo', page);
  for (const record of service.bundles.values()) record.status = 4;
  await expect(client().uploadBundle('demo', 'whole', bundle)).rejects.toThrow(
    coded('NAME_TAKEN', /expired/),
  );
  expect(await client().uploadObject('demo', page)).toBe('bundle-1');
});

test('the journal forgets a refused upload, unless an earlier request may have arrived', async () => {
  const { client, faults, uploads } = await start();
  faults.push(403);
  await expect(client().uploadObject('demo', page)).rejects.toThrow(coded('HTTP_ERROR'));
  expect(uploads()).toEqual([]);
  faults.push('lose-request', 403);
  await expect(client().uploadBundle('demo', 'site', await pack([page]))).rejects.toThrow(
    coded('HTTP_ERROR'),
  );
  expect(uploads()).toMatchObject([{ bundle: 'site' }]);
});

test("one bucket's journal entry or record does not stand for another's", async () => {
  const saved = [];
  await (await start(saved)).client().uploadBundle('demo', 'site', await pack([page]));
  const { client } = await start(saved);
  expect((await client().uploadBundle('other', 'site', await pack({ a: 'new' }))).sent).toBe(true);
  const misdirected = (url, init) => fetch(url.replace('/demo/', '/other/'), init);
  await expect(client({ fetch: misdirected }).queryBundle('demo', 'site')).rejects.toThrow(
    coded('BAD_REPLY'),
  );
});

test('a journal is where the first release kept it', () => {
  expect(journalPath({ url: 'https://service.example/v1', bucket: 'demo', name: 'site' }, 'state')).toBe(
    join(
      'state',
      'b714b29b-2a97516c354b68848cdbd8f54a226a0a55b21ed1',
      'fbae041b02c41ed0fd8a4efb039bc780dd6af4a1f0c420f42561ae705dda43fe.json',
    ),
  );
});

test('an object that the chain records without all its checksums does not pass an audit', async () => {
  const { size, checksums } = await computeChecksums('hello');
  const audit = await auditObject('hello', { size, checksums: checksums.slice(0, 6), status: 'sealed' });
  expect(audit).toMatchObject({ status: 'mismatch', differences: ['checksum 6'] });
});

test('a writer that comes through a link is locked out too', async () => {
  const [path, link] = [
    join(scratchDirectory({ b: await pack([page]) }), 'b'),
    join(scratchDirectory(), 'link'),
  ];
  symlinkSync(path, link);
  async function* content() {
    await expect(addToBundleFile(link, [{ name: 'rival', content: 'x' }])).rejects.toThrow(coded('LOCKED'));
    yield Uint8Array.of(1);
  }
  expect((await addToBundleFile(path, [{ name: 'new', content: content() }])).entries).toHaveLength(2);
});
