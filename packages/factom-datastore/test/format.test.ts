import { coded, hex, savedForms, seededBytes, unhex } from '@x/testing';
import factom from 'factom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  computeChainId,
  createSigner,
  decodeEntry,
  decodeEntryBlock,
  decodeFirstEntry,
  encodeEntry,
  encodeFirstEntry,
  formatAddress,
  formatSecretAddress,
  hashEntry,
  parseAddress,
  parseSecretAddress,
  quoteEntry,
  signCommit,
} from '../src/index.ts';
import { entryBlock } from './support/mock-node.ts';
import { BACKENDS, bytesOf, entryOf, KEY, marshal, peerEntry, vectors } from './support/stores.ts';

const anyEntry = fc.record({
  chainId: fc.uint8Array({ minLength: 32, maxLength: 32 }),
  extIds: fc.array(fc.uint8Array({ maxLength: 40 }), { maxLength: 5 }),
  content: fc.integer({ min: 1, max: 10_000 }).map((length) => seededBytes(length, length)),
});

describe('entries', () => {
  test.each(vectors.entries.cases)('vector %#', (vector) => {
    const bytes = encodeEntry(entryOf(vector));
    expect(bytes).toHaveLength(vector.length);
    expect(hex(bytes).startsWith(vector.bytes ?? vector.header)).toBe(true);
    for (const backend of BACKENDS) expect(hex(hashEntry(bytes, { backend }))).toBe(vector.entryHash);
    expect(quoteEntry(bytes, vector)).toBe(vector.cost);
    expect(decodeEntry(bytes)).toEqual(entryOf(vector));
  });

  test.each(vectors.invalidEntries.cases)('refuses $reason', ({ bytes }) => {
    expect(() => decodeEntry(bytesOf(bytes))).toThrow(coded('INVALID_ENTRY'));
  });

  test.each(vectors.chainIds.cases)('chain ID $chainId', ({ extIds, chainId }) => {
    expect(hex(computeChainId(extIds.map(bytesOf)))).toBe(chainId);
  });

  test('bytes, hashes and prices are those of npm factom', () => {
    fc.assert(
      fc.property(anyEntry, (entry) => {
        const [ours, theirs] = [encodeEntry(entry), peerEntry(entry)];
        expect([hex(ours), hex(hashEntry(ours)), quoteEntry(ours)]).toEqual([
          theirs.marshalBinaryHex(),
          theirs.hashHex(),
          theirs.ecCost(),
        ]);
      }),
    );
  });

  test('the length of an ExtID counts towards the limit', () => {
    const entry = {
      chainId: new Uint8Array(32),
      extIds: [new Uint8Array(0)],
      content: new Uint8Array(10_239),
    };
    expect(() => encodeEntry(entry)).toThrow(coded('ENTRY_TOO_LARGE', /got 10241/));
  });

  test('there is no wasm tier', () => {
    expect(() => hashEntry(new Uint8Array(35), { backend: 'wasm' })).toThrow(coded('BACKEND_UNAVAILABLE'));
  });
});

describe('addresses', () => {
  test.each(vectors.addresses.cases)('$ec', ({ seed, es, ec, publicKey }) => {
    expect(formatSecretAddress(bytesOf(seed))).toBe(es);
    expect(parseSecretAddress(es)).toEqual(bytesOf(seed));
    expect(formatAddress(unhex(publicKey))).toBe(ec);
    expect(hex(parseAddress(ec))).toBe(publicKey);
    for (const key of [es, bytesOf(seed), hex(bytesOf(seed)), `0x${hex(bytesOf(seed)).toUpperCase()}`]) {
      expect(hex(createSigner(key).publicKey)).toBe(publicKey);
    }
  });

  test.each(vectors.invalidSecretAddresses.cases)(
    'refuses a key, without quoting it: $reason',
    ({ text }) => {
      expect(() => createSigner(text)).toThrow(
        coded('INVALID_KEY', new RegExp(`^(?!.*${text.slice(2, 9)})`)),
      );
    },
  );

  test("finds the key in a .env file and in factom-cli's export, but does not choose between two", () => {
    const [factoid, other] = [vectors.invalidSecretAddresses.cases[3].text, vectors.addresses.cases[1]];
    const exported = `${factoid} FA${'2'.repeat(50)}\r\n${KEY.es} ${KEY.ec}\r\n`;
    for (const text of [exported, `PORT=1\nexport EC_SECRET="${KEY.es}" # pays\n`])
      expect(hex(createSigner(text).publicKey)).toBe(KEY.publicKey);
    expect(() => createSigner(`${exported}${other.es} ${other.ec}`)).toThrow(
      coded('INVALID_KEY', /^expected one Es… address, got 2; keep only the one that is to pay$/),
    );
  });

  test('says what was given instead', () => {
    expect(() => createSigner(vectors.invalidSecretAddresses.cases[3].text)).toThrow(/factoid/);
    expect(() => createSigner(KEY.ec)).toThrow(/public address/);
    expect(() => parseAddress(KEY.es)).toThrow(
      coded('INVALID_ADDRESS', /got a secret address, which starts with Es$/),
    );
  });

  test('a pasted key may have a mark and white space', () => {
    for (const [, saved] of savedForms(KEY.es).slice(0, 3)) {
      expect(hex(createSigner(saved.toString()).publicKey)).toBe(KEY.publicKey);
    }
  });
});

describe('commits', () => {
  test.each(vectors.commits.cases)('vector %#', async (vector) => {
    const options = { timestamp: vector.timestampMs, newChain: vector.newChain };
    const { message, txId } = await signCommit(
      encodeEntry(entryOf(vector)),
      createSigner(vector.es),
      options,
    );
    expect([hex(message), hex(txId)]).toEqual([vector.commit, vector.txId]);
  });

  test('are those of npm factom, for entries and for chains', async () => {
    const signer = createSigner(KEY.es);
    await fc.assert(
      fc.asyncProperty(anyEntry, fc.integer({ min: 1, max: 2 ** 47 }), async (given, timestamp) => {
        const extIds = [Uint8Array.of(1), ...given.extIds];
        const entry = { ...given, extIds, chainId: computeChainId(extIds) };
        const commit = async (newChain) =>
          hex((await signCommit(encodeEntry(entry), signer, { timestamp, newChain })).message);
        const theirs = peerEntry(entry, timestamp);
        expect(await commit(false)).toBe(hex(factom.composeEntryCommit(theirs, KEY.es)));
        expect(await commit(true)).toBe(hex(factom.composeChainCommit(new factom.Chain(theirs), KEY.es)));
      }),
      { numRuns: 10 },
    );
  });

  test('a chain is not paid for with an entry that cannot create it', async () => {
    const entry = encodeEntry(entryOf(vectors.entries.cases[1]));
    await expect(signCommit(entry, createSigner(KEY.es), { timestamp: 1, newChain: true })).rejects.toThrow(
      coded('INVALID_ENTRY'),
    );
  });
});

describe('entry blocks', () => {
  test.each(vectors.entryBlocks.cases)('$keyMR', ({ bytes, ...expected }) => {
    const asHex = (_, value) => (value instanceof Uint8Array ? hex(value) : value);
    expect(JSON.parse(JSON.stringify(decodeEntryBlock(bytesOf(bytes)), asHex))).toMatchObject(expected);
  });

  test('refuses a changed body, no entry, and a later block without a predecessor', () => {
    const changed = bytesOf(vectors.entryBlocks.cases[0].bytes);
    changed[150] ^= 1;
    const chainId = seededBytes(32);
    const others = [
      entryBlock({ chainId, entryHashes: [] }),
      entryBlock({ chainId, entryHashes: [chainId], sequence: 1 }),
    ];
    for (const bytes of [changed, ...others.map((block) => block.bytes)]) {
      expect(() => decodeEntryBlock(bytes)).toThrow(coded('INVALID_ENTRY_BLOCK'));
    }
  });
});

describe('first entries', () => {
  test.each(vectors.firstEntries.cases)('$name is $expect', (vector) => {
    const bytes = marshal(entryOf(vector));
    const refusal = coded(/^version "/.test(vector.name) ? 'UNSUPPORTED_VERSION' : 'INVALID_STORE');
    if (vector.expect === 'invalid') return expect(() => decodeFirstEntry(bytes)).toThrow(refusal);
    const { size, warnings } = decodeFirstEntry(bytes);
    expect([String(size), warnings.length]).toEqual([
      vector.referenceSize,
      vector.expect === 'lenient' ? 1 : 0,
    ]);
    if (vector.expect === 'lenient') expect(() => decodeFirstEntry(bytes, { strict: true })).toThrow(refusal);
  });

  test("names the reference writer's fault", () => {
    const vector = vectors.firstEntries.cases.find(({ name }) => name === 'all-zero dbi-start');
    expect(() => decodeFirstEntry(marshal(entryOf(vector)))).toThrow(/20,480 stored bytes or fewer/);
  });

  test('refuses an entry on another chain than its ExtIDs name', () => {
    const entry = { ...entryOf(vectors.firstEntries.cases[0]), chainId: seededBytes(32) };
    expect(() => decodeFirstEntry(marshal(entry))).toThrow(coded('INVALID_STORE', /its ExtIDs name/));
  });

  const store = { dataHash: seededBytes(32), indexStart: seededBytes(32, 1), size: 5 };

  test('any JSON comes back as metadata, from a value or from indented text', () => {
    fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' }), (metadata) => {
        const bytes = encodeFirstEntry({ ...store, metadata });
        expect(encodeFirstEntry({ ...store, metadataJson: JSON.stringify(metadata, null, '\t') })).toEqual(
          bytes,
        );
        expect(JSON.stringify(JSON.parse(decodeFirstEntry(bytes).metadataJson))).toBe(
          JSON.stringify(metadata),
        );
      }),
    );
  });

  test('metadata that looks like structure stays text', () => {
    const metadataJson = String.raw`{"a\\":"\"},\"size\":9,{","size":[{"}":" $1 "}]}`;
    expect(decodeFirstEntry(encodeFirstEntry({ ...store, metadataJson }))).toMatchObject({
      size: 5n,
      metadataJson,
    });
  });

  const cycle = {};
  cycle.self = cycle;
  test.each([[Number.NaN], [1n], [new Map()], [{ bytes: new Uint8Array(1) }], [() => {}], [cycle]])(
    'refuses the metadata %o, which JSON would change',
    (metadata) => {
      expect(() => encodeFirstEntry({ ...store, metadata })).toThrow(coded('INVALID_METADATA'));
    },
  );

  test.each([
    { size: 0 },
    { size: 1.5 },
    { size: 2n ** 64n },
    { indexStart: new Uint8Array(32) },
    { namespace: 'app' },
    { compression: { format: 'none', size: 1 } },
    { metadata: 1, metadataJson: '1' },
  ])('does not write %o', (change) => {
    expect(() => encodeFirstEntry({ ...store, ...change })).toThrow(coded('INVALID_ARGUMENT'));
  });
});
