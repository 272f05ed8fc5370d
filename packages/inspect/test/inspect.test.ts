import { writeFolder } from '@x/car-deal';
import { writeDeal } from '@x/data-segment';
import {
  createSigner,
  formatHeader,
  formatProof,
  loadBlob,
  proveRange,
  sealHash,
  signBlob,
} from '@x/ddrp-blob';
import { writeStore } from '@x/factom-datastore';
import { writeBundle } from '@x/gf-bundle';
import { coded, fuzzDecoder, hex, savedForms, seededBytes, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import { aggregate, assembleDeal, vectors } from '../../data-segment/test/support/vectors.ts';
import { findDamage, inspectFile, inspectIdentifier, openFiles } from '../src/index.ts';

const HASH = 'ab'.repeat(32);
const [proof] = vectors.proofEncodings.cases;
const utf16 = (text) => savedForms(text)[3][1];
const flat = ({ kind, facts }) => ({
  kind,
  ...Object.fromEntries(
    facts.map(({ key, value }) => [key, value instanceof Uint8Array ? hex(value) : value]),
  ),
});
const inspect = async (bytes) => flat(await inspectFile(bytes));

async function bytesOf(write) {
  const chunks = [];
  await write((chunk) => chunks.push(chunk));
  return Buffer.concat(chunks);
}
const dealOf = (content) => bytesOf((sink) => writeDeal([content], sink));
const bundleOf = (content, layout?) =>
  bytesOf((sink) =>
    writeBundle(
      [
        { name: 'a', content },
        { name: 'b', content: 'bb' },
      ],
      sink,
      { layout },
    ),
  );
const folderOf = (content) => bytesOf((sink) => writeFolder([{ name: 'a', content }], sink));
const archiveOf = (content) => bytesOf((sink) => writeStore(content, sink, { namespace: ['ab'] }));

const blob = await loadBlob('some content');
const header = await signBlob(blob, {
  name: 'my-name',
  signer: createSigner('01'.repeat(32)),
  timestamp: 1_700_000_000,
});
const [headerFile, proofFile] = [
  formatHeader(header),
  formatProof({ header, proof: proveRange(blob, 5, 7) }),
];

test('PieceCIDs of both versions, given or saved', async () => {
  const { v1, v2, root } = aggregate('smallest');
  const whole = { kind: 'piece-cid', version: 2, root, size: 512, payloadSize: 508, cidV1: v1 };
  expect(flat(inspectIdentifier(` ${v2.toUpperCase()}\r\n`))).toEqual(whole);
  expect(await inspect(utf16(v2))).toEqual(whole);
  expect(flat(inspectIdentifier(v1))).toEqual({ kind: 'piece-cid', version: 1, root, cidV1: v1 });
  expect(() => inspectIdentifier(v2.slice(0, -1))).toThrow(coded('INVALID_CID'));
});

test('CKBFS URIs of both forms', () => {
  expect(flat(inspectIdentifier(`ckbfs://0x${HASH}`))).toEqual({ kind: 'ckbfs-uri', typeId: HASH });
  expect(flat(inspectIdentifier(`ckbfs://${HASH}i3`))).toEqual({ kind: 'ckbfs-uri', txHash: HASH, index: 3 });
  expect(() => inspectIdentifier('ckbfs://abc')).toThrow(coded('INVALID_URI'));
});

test('a deal, and its proof', async () => {
  const deal = await inspect(assembleDeal(vectors.indexScans.cases[0]));
  expect(deal).toMatchObject({ kind: 'deal', size: 2 ** 22, slots: 32, segmentCount: 25, badEntryCount: 15 });
  const expected = { kind: 'deal-proof', pieceSize: 128, dealSize: 512, slot: 0, offset: 0, dealId: 0n };
  expect(await inspect(unhex(proof.aggregationCbor))).toMatchObject({ ...expected, format: 'cbor' });
  expect(await inspect(utf16(proof.aggregationGoJson))).toMatchObject({ ...expected, format: 'go-json' });
});

test.each(['trailer', 'header-first'])('a bundle in the %s layout', async (layout) => {
  expect(await inspect(await bundleOf('aaa', layout))).toMatchObject({
    kind: 'bundle',
    layout,
    entryCount: 2,
    dataSize: 5,
  });
});

test('a Factom archive', async () => {
  expect(await inspect(await archiveOf('some content'))).toMatchObject({
    kind: 'factom-archive',
    size: 12,
    namespaceHex: '6162',
  });
});

test('a blob’s header and proof', async () => {
  const facts = {
    name: 'my-name',
    timestamp: 1_700_000_000,
    root: hex(header.root),
    sealHash: hex(sealHash(header)),
  };
  expect(await inspect(utf16(headerFile))).toMatchObject({ kind: 'blob-header', ...facts });
  expect(await inspect(Buffer.from(proofFile))).toMatchObject({
    kind: 'blob-proof',
    offset: 5,
    length: 7,
    ...facts,
  });
});

test.each([
  ['deal', dealOf],
  ['bundle', bundleOf],
])('a %s that starts with an archive is not taken for one', async (kind, wrap) => {
  expect((await inspect(await wrap(await archiveOf('text')))).kind).toBe(kind);
});

test.each([
  ['nothing', ''],
  ['a key', HASH],
  ['other JSON', '{"a":1}'],
  ['a plain piece', seededBytes(127 * 2 ** 14)],
])('%s is not recognised', async (_, content) => {
  expect(await inspectFile(new Blob([content]))).toBeUndefined();
});

fuzzDecoder(
  'files to inspect',
  async () => [
    ...(await Promise.all([dealOf, bundleOf, archiveOf].map((make) => make('some content')))),
    ...[headerFile, proofFile].map((text) => Buffer.from(text)),
    unhex(proof.aggregationCbor),
  ],
  {
    decode: async (bytes) => (await inspectFile(bytes))?.facts ?? [],
    check(facts) {
      const numbers = facts.map(({ value }) => value).filter((value) => typeof value === 'number');
      expect(numbers.filter((value) => !Number.isInteger(value) || value < 0)).toEqual([]);
    },
    plantFault: (facts) =>
      facts.map((fact) => (typeof fact.value === 'number' ? { ...fact, value: -1 } : fact)),
  },
);

test.each([
  ['a deal that is cut short', 'a.deal', dealOf, (bytes) => bytes.subarray(0, -1), 'INVALID_DEAL_SIZE'],
  ['a deal without its index', 'A.DEAL', dealOf, (bytes) => bytes.fill(0, 200), 'NO_INDEX'],
  ['a deal of CARs that is cut short', 'a', folderOf, (bytes) => bytes.subarray(0, -1), 'INVALID_DEAL_SIZE'],
  [
    'a deal of CARs without its index',
    'a',
    folderOf,
    (bytes) => bytes.fill(0, bytes.length - 254),
    'NO_INDEX',
  ],
  ['a CAR with a damaged header', 'a.car', folderOf, (bytes) => bytes.subarray(1, 400), 'UNRECOGNISED'],
  ['a bundle that is cut short', 'a.bundle', bundleOf, (bytes) => bytes.subarray(0, -1), 'INVALID_BUNDLE'],
  ['a bundle with a damaged index', 'a', bundleOf, (bytes) => bytes.fill(255, 20, 60), 'INVALID_BUNDLE'],
  [
    'a header-first bundle that is cut short',
    'a',
    (text) => bundleOf(text, 'header-first'),
    (bytes) => bytes.subarray(0, -1),
    'INVALID_BUNDLE',
  ],
  ['an archive that is cut short', 'a', archiveOf, (bytes) => bytes.subarray(0, -1), 'INVALID_ARCHIVE'],
  ['an archive with damaged magic', 'a.fds', archiveOf, (bytes) => bytes.fill(0, 0, 1), 'INVALID_ARCHIVE'],
])('the damage of %s is found', async (_, name, make, change, code) => {
  const bytes = await make('some content');
  expect(await findDamage(new File([bytes], name))).toBeUndefined();
  const message = expect.stringMatching(/^this looks like a damaged /);
  expect(await findDamage(new File([change(bytes)], name))).toMatchObject({ code, message });
});

test('ordinary files, and whole containers under another format’s name, have no damage', async () => {
  const files = [
    ...[0, 1, 15, 16, 508, 70_000]
      .flatMap((size) => [new Uint8Array(size), seededBytes(size)])
      .map((bytes) => new File([bytes], 'a.bin')),
    new File([await bundleOf('a')], 'a.deal'),
    new File([await dealOf('a')], 'a.bundle'),
    new File([(await folderOf('a')).subarray(0, 400)], 'copied-out.car'),
  ];
  for (const file of files) expect(await findDamage(file)).toBeUndefined();
});

test('a container that does not open is refused with its own format’s reason', async () => {
  const cut = new File([(await bundleOf('a')).subarray(0, -1)], 'a.bundle');
  await expect(openFiles(cut)).rejects.toMatchObject({
    code: 'UNRECOGNISED',
    message: expect.stringContaining('not a valid bundle'),
  });
});
