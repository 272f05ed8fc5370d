import { coded, hex, NETWORK_FAULTS, readJson, referenceFile, serve, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createHsdClient } from '../src/adapters/hsd.ts';
import {
  decodeTxtStrings,
  findOwnerKey,
  formatOwnerRecord,
  PROFILES,
  parseName,
  parseOwnerRecord,
} from '../src/index.ts';
import { alice, NAME, owner, vectors } from './support/index.ts';

test.each(vectors('names'))('the name "$name" is valid: $valid', ({ hex: bytes, valid }) => {
  const name = Buffer.from(bytes, 'hex').toString();
  const parse = () => parseName(name, { profile: 'ddrpd' });
  if (valid) expect(parse()).toEqual({ topLevel: name });
  else expect(parse).toThrow(coded('INVALID_NAME'));
});

test('pip3 allows one label before the name', () => {
  expect(parseName('é/x.demo')).toEqual({ label: 'é/x', topLevel: 'demo' });
  for (const name of [
    'a.b.c',
    '.a',
    'a.test',
    `${'é'.repeat(17)}.a`,
    'a\0.b',
    '\ud800.b',
    'a\x80',
    'a\n',
    7,
  ]) {
    expect(() => parseName(name), String(name)).toThrow(coded('INVALID_NAME'));
  }
});

test.each(vectors('txtParse'))('$profile TXT string: $name', ({ profile, name, text, key }) => {
  for (const form of profile === 'ddrpd' ? ['ddrpd', 'pip3'] : [profile]) {
    expect(parseOwnerRecord(text, { profile: form })).toEqual(key === null ? undefined : unhex(key));
    if (name === 'good') expect(formatOwnerRecord(unhex(key), { profile: form })).toBe(text);
  }
});

function expectOwners({ resource, records, key }) {
  const strings = decodeTxtStrings(unhex(resource));
  expect(strings).toEqual(records.flatMap((record) => record.txt ?? []));
  for (const profile of PROFILES) {
    const find = () => hex(findOwnerKey(strings, { profile }).publicKey);
    if (key[profile] === null) expect(find).toThrow(coded('NO_OWNER'));
    else expect(find()).toBe(key[profile]);
  }
}

test.each(vectors('ownerKey'))('the owner in a resource: $name', expectOwners);

const [blocks, shared] = ['public/ddrp-blob/blocks', 'vectors/ddrp-blob.json'].map(referenceFile);
test.skipIf(!blocks || !shared)('the three DDRPKEY records in mainnet blocks 8506 and 8594', () => {
  const resources = [8506, 8594]
    .flatMap((height) => readJson(`${blocks}/block${height}.json`).tx)
    .flatMap((tx) => tx.vout.map((output) => output.covenant))
    .filter(({ action }) => action === 'UPDATE' || action === 'REGISTER')
    .map(({ items }) => items[2])
    .filter((resource) => decodeTxtStrings(unhex(resource)).some((text) => parseOwnerRecord(text)));
  const { cases } = readJson(shared).groups.find(({ group }) => group === 'ownerKey');
  const mainnet = cases.filter(({ name }) => name.startsWith('mainnet'));
  expect(resources).toHaveLength(3);
  expect(resources).toEqual(mainnet.map(({ resource }) => resource));
  mainnet.forEach(expectOwners);
});

test('reports the keys that it passed over, and a key in the form of another profile', () => {
  const strings = [owner, alice, owner].map(({ publicKey }) => formatOwnerRecord(publicKey));
  expect(findOwnerKey(strings)).toEqual({ publicKey: owner.publicKey, ignored: [alice.publicKey] });
  const footnote = [formatOwnerRecord(owner.publicKey, { profile: 'fnd' })];
  expect(() => findOwnerKey(footnote)).toThrow(coded('NO_OWNER', /under the fnd profile/));
});

test('a resource is read up to an unknown record, and refused when cut or of another version', () => {
  expect(decodeTxtStrings(unhex('0006010161' + '07' + '06010162'))).toEqual(['a']);
  for (const resource of ['01', '00060105' + '61', '000140', '00'.repeat(513)]) {
    expect(() => decodeTxtStrings(unhex(resource))).toThrow(coded('INVALID_RESOURCE'));
  }
});

describe('the hsd client', () => {
  const recorded = (name, method) =>
    vectors('hsdRpc').find((item) => item.name === name && item.method === method).reply;
  const registered = recorded('registered', 'getnameinfo');
  const unknown = recorded('unopened', 'getnameinfo');
  const withInfo = (change) => ({ result: { info: { ...registered.result.info, ...change } }, error: null });

  /** As hsd does: status 200 even for an error, and 401 without JSON. */
  async function lookUp(replies, options = {}, name = NAME) {
    const { url } = await serve((request, response, body) => {
      if (request.headers.authorization !== `Basic ${btoa('x:k')}`) return response.writeHead(401).end();
      const { method, params } = JSON.parse(body);
      return response.end(JSON.stringify(replies[`${method} ${params.slice(1)}`.trim()] ?? { result: null }));
    });
    return createHsdClient(url, { apiKey: 'k', ...options }).txtStrings(name);
  }

  test("finds the strings that the node's own decoder shows", async () => {
    const strings = recorded('one confirmation', 'getnameresource').result.records.flatMap(
      ({ txt }) => txt ?? [],
    );
    expect(await lookUp({ getnameinfo: registered })).toEqual(strings);
    expect(await lookUp({ 'getnameinfo true': registered }, { safe: true })).toEqual(strings);
  });

  test.each([
    ['unopened or expired', unknown],
    [
      'up for auction again, with its old records',
      withInfo({ state: 'BIDDING', registered: false, expired: true }),
    ],
    ['won and not yet registered', withInfo({ registered: false })],
    ['revoked', withInfo({ state: 'REVOKED' })],
  ])('a name that is %s has no owner', async (_, getnameinfo) => {
    await expect(lookUp({ getnameinfo })).rejects.toThrow(coded('NO_OWNER'));
  });

  test("explains an SPV node's empty answer, and does not take a pruned node for one", async () => {
    const refusing = (message) => ({
      getnameinfo: unknown,
      'gettxout 0': { result: null, error: { message, code: -1 } },
    });
    await expect(lookUp(refusing('Cannot get coins in SPV mode.'))).rejects.toThrow(
      coded('SPV_NODE', /safe/),
    );
    await expect(lookUp(refusing('Cannot get coins when pruned.'))).rejects.toThrow(coded('NO_OWNER'));
  });

  test('refusals and replies about something else are coded', async () => {
    await expect(lookUp({}, { apiKey: 'secret' })).rejects.toThrow(coded('HTTP_ERROR', /401$/));
    await expect(lookUp({ getnameinfo: recorded('unknown method', 'nosuch') })).rejects.toThrow(
      coded('RPC_ERROR'),
    );
    for (const getnameinfo of [withInfo({ name: 'other' }), withInfo({ data: 'xyz' }), { result: {} }]) {
      await expect(lookUp({ getnameinfo })).rejects.toThrow(coded('BAD_REPLY'));
    }
    await expect(lookUp({}, {}, 'alice.demo')).rejects.toThrow(coded('INVALID_NAME'));
  });

  test.each(NETWORK_FAULTS)('meets %s with a coded error', async (_, handler) => {
    const client = createHsdClient((await serve(handler)).url, {
      timeout: 200,
      retries: 1,
      maxReplySize: 2 ** 20,
    });
    const code = expect.stringMatching(/^(TIMEOUT|NETWORK_ERROR|HTTP_ERROR|BAD_REPLY|REPLY_TOO_LARGE)$/);
    await expect(client.txtStrings(NAME)).rejects.toThrow(coded(code));
  });
});
