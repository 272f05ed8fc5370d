/** What users install, and what they bundle. A budget is never raised to make a check pass. @module */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Piece } from '@web3-storage/data-segment';
import { scratchDirectory, serve } from '@x/testing';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createLedger } from '../../../packages/ckbfs/src/adapters/ledger/index.ts';
import { serveLedger } from '../../../packages/ckbfs/src/adapters/node/index.ts';
import { publishFile } from '../../../packages/ckbfs/src/index.ts';
import { pack } from '../../../packages/gf-bundle/test/support/bundles.ts';
import { optionsFor, serveNetwork } from '../../../packages/greenfield/test/support/setup.ts';
import { KEY } from '../../../packages/pdp/test/support/evm.ts';
import { listen } from '../../../packages/pdp/test/support/network.ts';
import { bundle, installPacked, sharedDirectory, succeed } from './project.ts';

const cwd = sharedDirectory();
const TEXT = 'Stowage. '.repeat(1000);

beforeAll(() => installPacked(cwd, ['cli']));

async function bundleWithin(kilobytes: number, contents: string): Promise<Uint8Array> {
  const bundled = await bundle(cwd, contents);
  const size = gzipSync(bundled).length / 1000;
  console.log(`${size.toFixed(2)} of ${kilobytes} kB: ${expect.getState().currentTestName}`);
  expect(size).toBeLessThan(kilobytes);
  return bundled;
}

/** Bundles these names, and runs `script` on that bundle alone, without Node's own modules. Returns its `result`. */
async function runWithin(kilobytes: number, imports: Record<string, string>, script: string) {
  const exports = Object.entries(imports).map(([entry, names]) => `export { ${names} } from '${entry}';`);
  const directory = scratchDirectory({
    'bundle.mjs': await bundleWithin(kilobytes, exports.join('\n')),
    'job.mjs': `delete process.getBuiltinModule;
      const { ${Object.values(imports)} } = await import('./bundle.mjs');
      const text = ${JSON.stringify(TEXT)};
      const chunks = [];
      const sink = (chunk) => void chunks.push(chunk);
      ${script}
      console.log(JSON.stringify({ ...result, read: await new Blob(chunks).text() }));`,
  });
  return (await succeed('node', ['job.mjs'], directory)).json;
}

describe('a bundle of one job', () => {
  test('a PieceCID', async () => {
    const imports = { '@x/data-segment': 'computePiece, pieceCid' };
    const { cid } = await runWithin(
      14,
      imports,
      'const result = { cid: String(pieceCid(await computePiece(text))) };',
    );
    expect(cid).toBe(Piece.fromPayload(Buffer.from(TEXT)).link.toString());
  });

  test('reading a CKBFS file over RPC', async () => {
    const ledger = createLedger();
    const { uri } = await publishFile(ledger, TEXT, { filename: 'a.txt' });
    const server = await serveLedger(ledger);
    onTestFinished(() => server.close());
    const imports = { '@x/ckbfs': 'readFile', '@x/ckbfs/rpc': 'createRpcClient' };
    const script = `const { verified } = await readFile(createRpcClient('${server.url}'), '${uri}', sink);
      const result = { verified };`;
    expect(await runWithin(30, imports, script)).toEqual({ verified: 'checksums', read: TEXT });
  });

  test.each([
    ['a web server', 15, '@x/primitives/http', 'openHttpSource'],
    ['a web server or a Greenfield provider', 19, '@x/gf-bundle/http', 'openRemoteSource'],
  ])('reading one entry of a bundle from %s', async (_, budget, entry, open) => {
    const file = await pack(['a', 'b'].map((name) => ({ name, content: name + TEXT })));
    const { url } = await serve((_request, response) =>
      response.writeHead(200, { 'content-length': file.length }).end(file),
    );
    const imports = { '@x/gf-bundle': 'openBundle, readEntry', [entry]: open };
    const script = `const { verdict } = await readEntry(await openBundle(await ${open}('${url}/a')), 'b', sink);
      const result = { verdict };`;
    expect(await runWithin(budget, imports, script)).toEqual({ verdict: 'verified', read: `b${TEXT}` });
  });

  test.each([
    [
      'a piece',
      70,
      { '@x/data-segment': 'computePiece', '@x/pdp': 'planPublish' },
      'planPublish([{ piece: await computePiece(text), content: text }], options)',
    ],
    [
      'a folder',
      110,
      { '@x/pdp/folder': 'planFolderPublish' },
      "planFolderPublish([{ name: 'a', content: text }], options)",
    ],
  ])('publishing %s with @x/pdp', async (_, budget, imports, plan) => {
    const network = await listen();
    onTestFinished(network.close);
    const script = `const options = ${JSON.stringify({ rpc: network.options.rpc, key: KEY })};
      const result = { copies: (await (await ${plan}).publish()).copies.length };`;
    expect(await runWithin(budget, imports, script)).toMatchObject({ copies: 2 });
  });

  test('publishing a folder with @x/greenfield', async () => {
    const { url, network } = await serveNetwork();
    const options = JSON.stringify(optionsFor(network, { rpc: url }));
    // The mock chain names its provider by a URL where nothing listens.
    const script = `const send = (to, init) => fetch('${url}' + String(to).replace(/^\\w+:\\/\\/[^/]+/, ''), init);
      const bundle = { name: 'site', files: [{ name: 'a', content: text }] };
      const { transaction } = await (await planPublish(bundle, { ...${options}, fetch: send })).publish();
      const result = { transaction };`;
    const { transaction } = await runWithin(70, { '@x/greenfield': 'planPublish' }, script);
    expect(transaction).toMatch(/^[\dA-F]{64}$/i);
  });
});

describe('a bundle of all that a main entry exports', () => {
  test.each([
    ['primitives', 12],
    ['gateway', 22],
    ['merkle', 9],
    ['fr32', 4],
    ['abi', 7],
    ['evm', 28],
    ['data-segment', 52],
    ['car-deal', 70],
    ['pdp', 55],
    ['gf-bundle', 23],
    ['greenfield', 60],
    ['ckbfs', 65],
    ['factom-datastore', 46],
    ['ddrp-blob', 50],
  ])('@x/%s', (name, budget) => bundleWithin(budget, `export * from '@x/${name}';`));
});

test('installing data-segment takes under 5 MB, and brings no signer', async () => {
  const project = scratchDirectory();
  await installPacked(project, ['data-segment']);
  const paths = readdirSync(join(project, 'node_modules'), { recursive: true }) as string[];
  const sizeOf = (path: string): number => {
    const stats = statSync(join(project, 'node_modules', path));
    // A release has the addon for five platforms, and this build has only its own.
    const copies = /prebuilds.*\.node$/.test(path) ? 5 : 1;
    return stats.isFile() ? copies * stats.size : 0;
  };
  const megabytes = paths.reduce((sum, path) => sum + sizeOf(path), 0) / 1e6;
  console.log(`${megabytes.toFixed(2)} of 5 MB: installing data-segment`);
  expect(megabytes).toBeLessThan(5);
  expect(paths.filter((path) => /secp256k1/.test(path))).toEqual([]);
});
