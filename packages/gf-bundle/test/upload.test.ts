import { readFileSync } from 'node:fs';
import { coded, hex, sha256Hex, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { contentTypeOf } from '../src/adapters/node/index.ts';
import { createServiceClient, createSigner, quoteUpload } from '../src/adapters/service/index.ts';
import { collect, failureOf, OWNER_KEY, pack } from './support/bundles.ts';
import { serveService } from './support/service.ts';

const signer = createSigner(OWNER_KEY);
const page = { name: 'index.html', content: 'old', contentType: 'text/html' };
const tagged = (version) => ({ ...page, tags: { version } });

function memoryJournal(text = undefined) {
  return {
    load: () => text,
    save(saved) {
      text = saved;
    },
  };
}

/** Each call of `upload` or `uploadObject` makes a new client, as a new process would. */
async function start(options = {}) {
  const server = await serveService(options);
  const client = (journal = undefined) => createServiceClient(server.url, { signer, journal });
  return {
    ...server,
    client,
    upload: async (files, journal) => client(journal).uploadBundle('demo', 'site', await pack(files)),
    uploadObject: (file, journal, options) => client(journal).uploadObject('demo', file, options),
  };
}

describe('after the service has saved a file and refused it', () => {
  async function refuse(journal) {
    const server = await start();
    server.service.hasGrant = false;
    expect(await failureOf(server.upload([page], journal))).toMatchObject({
      code: 'SERVICE_ERROR',
      details: {
        reason: 'missing-grant',
        upload: 'refused',
        hint: expect.stringContaining('bundlerAccount'),
      },
    });
    server.service.hasGrant = true;
    return server;
  }

  test.each([
    ['content', { ...page, content: 'new' }],
    ['name', { ...page, name: 'other.html' }],
  ])('a bundle with a corrected %s is never reported as stored', async (_, corrected) => {
    const { upload, service } = await refuse();
    const journal = memoryJournal();
    const mismatch = {
      code: 'OBJECT_MISMATCH',
      details: { bundle: 'site', upload: 'accepted', entry: corrected.name },
    };
    expect(await failureOf(upload([corrected], journal))).toMatchObject(mismatch);
    expect(await failureOf(upload([corrected], journal))).toMatchObject(mismatch);
    await expect(upload([corrected])).rejects.toThrow(coded('NAME_TAKEN'));
    service.submit(3);
    expect(service.onChain.get('site')).toEqual(await pack([page]));
  });

  test('the journal stops other bytes before they are sent, and lets the same bytes through', async () => {
    const journal = memoryJournal();
    const { upload, posts } = await refuse(journal);
    await expect(upload([tagged('2')], journal)).rejects.toThrow(coded('NAME_TAKEN', /keeps that file/));
    expect(posts()).toBe(1);
    expect((await upload([page], journal)).sent).toBe(true);
  });
});

test('a refusal that comes before the file is saved leaves the name free', async () => {
  const [{ upload, service }, journal] = [await start(), memoryJournal()];
  service.rule.maxFiles = 1;
  expect((await failureOf(upload({ a: 'x', b: 'y' }, journal))).details.code).toBe(10017);
  expect((await upload({ a: 'x' }, journal)).sent).toBe(true);
});

test('an object whose name the service has kept a file for is not reported as stored', async () => {
  const { uploadObject } = await start();
  const refused = await failureOf(uploadObject({ ...page, contentType: contentTypeOf('a.docx') }));
  expect(refused.details.reason).toBe('long-content-type');
  await expect(uploadObject({ ...page, content: 'new' })).rejects.toThrow(coded('OBJECT_MISMATCH'));
});

describe.each([
  ['a bundle', ({ upload }, file, journal) => upload([file], journal)],
  ['an object', ({ uploadObject }, file, journal) => uploadObject(file, journal)],
])('%s never passes as already uploaded', (_, send) => {
  test('if a tag differs, or if that cannot be told', async () => {
    const [server, journal] = [await start(), memoryJournal()];
    await send(server, tagged('1'), journal);
    await expect(send(server, tagged('2'), journal)).rejects.toThrow(coded('NAME_TAKEN'));
    await expect(send(server, tagged('2'))).rejects.toThrow(coded('UPLOAD_UNCERTAIN', /tags/));
    await send(server, tagged('1'), journal);
    expect(server.posts()).toBe(1);
  });

  test('if its content type differs', async () => {
    const server = await start();
    await send(server, page);
    await expect(send(server, { ...page, contentType: 'text/x-go' })).rejects.toThrow(coded('NAME_TAKEN'));
  });
});

test('a name that the database takes for another bundle is taken', async () => {
  const { upload, client } = await start();
  await upload([page]);
  await expect(client().uploadBundle('demo', 'Síte', await pack([page]))).rejects.toThrow(
    coded('NAME_TAKEN', /same name/),
  );
});

test('an empty entry, or one that no URL can name, is never fetched', async () => {
  const { upload, client, requests } = await start();
  const site = { '.nojekyll': '', 'index.html': 'page', 'last/empty': '' };
  expect([(await upload(site)).sent, (await upload(site)).sent]).toEqual([true, false]);
  const hash = unhex(sha256Hex(new Uint8Array(0)));
  expect(
    await collect((sink) => client().readObject('demo', 'site', '.nojekyll', sink, { hash })),
  ).toHaveLength(0);
  expect((await client().uploadBundle('demo', 'odd', await pack({ 'a/../b': 'x', 'c//d': 'y' }))).sent).toBe(
    true,
  );
  const fetched = requests.map(({ url }) => url).filter((url) => url.includes('/view/'));
  expect(fetched).toEqual(Array(2).fill('/v1/view/demo/site/index.html'));
});

test.each([
  ['long-content-type', [{ name: 'cv.docx', content: 'x', contentType: contentTypeOf('cv.docx') }]],
  ['similar-name', [page, { name: 'INDEX.html', content: 'x' }]],
  ['similar-name', [{ name: 'resume', content: 'x' }, page, { name: 'résumé', content: 'x' }]],
])('what MySQL refuses is said before sending, and SQLite still takes it: %s', async (reason, files) => {
  const { name } = files.at(-1);
  const bytes = await pack(files);
  expect((await quoteUpload(bytes)).warnings).toEqual([expect.stringContaining(name)]);
  const { client, requests } = await start();
  const told = [];
  const onProblem = (problem) => told.push([problem.reason, problem.name, requests.length]);
  expect((await failureOf(client().uploadBundle('demo', 'site', bytes, { onProblem }))).details.reason).toBe(
    reason,
  );
  expect(told).toEqual([[reason, name, 0]]);
  expect((await (await start({ database: 'sqlite' })).upload(files)).sent).toBe(true);
});

describe('uploadObject, run again after its bundle has closed', () => {
  test('finds the copy among the automatic bundles, with no journal', async () => {
    const { uploadObject, service, posts } = await start();
    service.rule.maxFiles = 1;
    const uploadAll = async () => {
      const bundles = [];
      for (const name of 'abcde') bundles.push(await uploadObject({ name, content: name }));
      return bundles;
    };
    const first = await uploadAll();
    expect([await uploadAll(), posts()]).toEqual([first, 5]);
    expect(await uploadObject({ name: 'a', content: 'a' }, undefined, { lookBack: 4 })).toBe('bundle-6');
  });

  test('stores a new version, also when it goes back to older bytes or changes only a tag', async () => {
    const [{ uploadObject, service }, journal] = [await start(), memoryJournal()];
    service.rule.maxFiles = 1;
    for (const file of [page, { ...page, content: 'new' }, page, tagged('1'), tagged('2'), tagged('2')]) {
      await uploadObject(file, journal);
    }
    expect(service.bundles.size).toBe(5);
  });

  test('finds the copy in a named bundle by the journal, but fills a newly named one', async () => {
    const [{ uploadObject, client }, journal] = [await start(), memoryJournal()];
    await client().createBundle('demo', 'v1');
    await uploadObject(page, journal);
    await client().finalizeBundle('demo', 'v1');
    expect(await uploadObject(page, journal)).toBe('v1');
    await client().createBundle('demo', 'v2');
    expect(await uploadObject(page, journal)).toBe('v2');
  });
});

test('a failure after the upload says what was stored and how to go on', async () => {
  const { url, service } = await start();
  const flaky = async (url, init) =>
    url.includes('/view/') ? new Response('down', { status: 502 }) : fetch(url, init);
  const client = createServiceClient(url, { signer, fetch: flaky, retries: 0 });
  const details = { bucket: 'demo', bundle: 'site', upload: 'accepted' };
  const message = expect.stringMatching(/accepted "demo\/site".*billed.*again/);
  expect(await failureOf(client.uploadBundle('demo', 'site', await pack([page])))).toMatchObject({
    code: 'HTTP_ERROR',
    message,
    details,
  });
  service.bundles.get('site').errorMessage = 'submit bundle failed: fee-grant not found';
  expect(await failureOf(client.waitUntilSealed('demo', 'site', { maxWait: 0 }))).toMatchObject({
    code: 'TIMEOUT',
    message,
    details: { ...details, reason: 'missing-grant' },
  });
});

test('an abort ends an upload whose wallet never answers', async () => {
  const [{ url, posts }, controller] = [await start(), new AbortController()];
  const wallet = { signMessage: () => new Promise(() => controller.abort()) };
  const client = createServiceClient(url, { signer: wallet });
  const upload = client.uploadBundle('demo', 'site', await pack([page]), { signal: controller.signal });
  await expect(upload).rejects.toThrow(coded('ABORTED'));
  expect(posts()).toBe(0);
});

describe('the journal', () => {
  const frozen = readFileSync(new URL('fixtures/journal-v1.json', import.meta.url), 'utf8');

  test('of version 1 is written as the frozen fixture, and read from it', async () => {
    const [{ upload, uploadObject, posts }, journal] = [await start(), memoryJournal()];
    await upload([tagged('1')], journal);
    await uploadObject(tagged('1'), journal);
    expect(journal.load()).toBe(frozen);
    expect(JSON.parse(frozen).uploads[0].sha256).toBe(sha256Hex(await pack([tagged('1')])));
    await upload([tagged('1')], memoryJournal(frozen));
    await uploadObject(tagged('1'), memoryJournal(frozen));
    expect(posts()).toBe(2);
  });

  test('that is empty counts as none, and one that cannot be read is named', async () => {
    const { upload } = await start();
    expect((await upload([page], memoryJournal(''))).sent).toBe(true);
    const { details } = await failureOf(upload([page], { ...memoryJournal('{'), location: 'state.json' }));
    expect(details.hint).toContain('state.json');
  });

  test.each([frozen.slice(0, -9), frozen.replace('"version":1', '"version":2'), hex(OWNER_KEY)])(
    'that cannot be read stops the upload %#',
    async (text) => {
      const { upload, requests } = await start();
      await expect(upload([page], memoryJournal(text))).rejects.toThrow(coded('INVALID_JOURNAL'));
      expect(requests).toEqual([]);
    },
  );
});
