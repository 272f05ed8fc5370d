/** @x/pdp needs a chain and providers, so it has no round trip of its own like the formats. @module */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory } from '@x/testing';
import { build } from 'esbuild';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { KEY } from '../../../packages/pdp/test/support/evm.ts';
import { listen } from '../../../packages/pdp/test/support/network.ts';
import { reportFromChromium } from '../../testing/src/chromium.ts';
import { installPacked, installTools, sharedDirectory, succeed } from './project.ts';

const cwd = sharedDirectory();
const EXPECTED = { deals: 3, copies: 2, problems: [], isSame: true };

beforeAll(() => installPacked(cwd, ['pdp']));

/** A module that publishes, checks and reads back over real HTTP, and defines `report`. */
async function script(reuseBuffers = false): Promise<string> {
  const network = await listen();
  onTestFinished(network.close);
  return `import { checkPublication } from '@x/pdp';
    import { openFiles } from '@x/pdp/files';
    import { planFolderPublish } from '@x/pdp/folder';
    const rpc = '${network.options.rpc}';
    const bytes = Uint8Array.from({ length: 3_500_000 }, (_, i) => (i * i) % 251);
    const given = [{ name: 'video', content: bytes }, new File([bytes], 'video 2'), { name: 'z', content: 'hello' }];
    const plan = await planFolderPublish(given, { rpc, key: '${KEY}', split: 2 ** 23, reuseBuffers: ${reuseBuffers} });
    const { identifier, deals, copies } = await plan.publish();
    const { problems } = await checkPublication(identifier, { rpc });
    const read = await new Response((await openFiles(identifier, { rpc })).read('video 2')).arrayBuffer();
    const isSame = new Uint8Array(read).join() === bytes.join();
    const report = { deals: deals.length, copies: copies.length, problems, isSame };`;
}

test('Chromium publishes Files, and reads them back', async () => {
  const contents = `${await script()}\nfetch('/report', { method: 'POST', body: JSON.stringify(report) });`;
  const options = { bundle: true, format: 'esm', platform: 'browser', write: false } as const;
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: cwd } });
  expect(await reportFromChromium(outputFiles[0].contents)).toEqual(EXPECTED);
});

test.each([
  ['node', '24.21.0', []],
  ['bun', '1.5.0', []],
  [
    'deno',
    '2.9.6',
    ['run', '--allow-read', '--allow-env', '--allow-sys', '--allow-ffi', '--allow-net=127.0.0.1'],
  ],
])('%s %s does too', async (name, version, flags) => {
  const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: scratchDirectory() };
  writeFileSync(
    join(cwd, 'publish.mjs'),
    `${await script(name === 'node')}\nconsole.log(JSON.stringify(report));`,
  );
  const runtime = join(await installTools(`${name}@${version}`), name);
  expect((await succeed(runtime, [...flags, 'publish.mjs'], cwd, env)).json).toEqual(EXPECTED);
});
