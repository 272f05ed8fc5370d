/** A bundled server keeps the addon, and workerd keeps WebAssembly, if the program passes them in. @module */
import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { scratchDirectory, WORKSPACE } from '@x/testing';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { copyRoundTrips, installPacked, roundTripScript, sharedDirectory, succeed } from './project.ts';
import { startWorkerd } from './workerd.ts';

const cwd = sharedDirectory();
const KERNELS = {
  'data-segment': ['piece'],
  'gf-bundle': ['parity'],
  ckbfs: ['adler32', 'blake2b'],
  'ddrp-blob': ['blake2b'],
};
const NAMES = Object.keys(KERNELS);
const ADDON = `prebuilds/${process.platform}-${process.arch}.node`;

beforeAll(async () => {
  await installPacked(cwd, [...NAMES, 'primitives']);
  copyRoundTrips(cwd, NAMES);
  writeFileSync(join(cwd, 'trips.js'), `${roundTripScript(NAMES)}\nexport { report };`);
});

const printWithNode = async (script) =>
  (await succeed('node', ['--input-type=module', '-e', script], cwd)).json;

describe.skipIf(!existsSync(join(WORKSPACE, 'packages/data-segment', ADDON)))(
  'a server bundled by esbuild',
  () => {
    /** Hashes until a worker has answered with a root, which it does only if it has the caller's backend. */
    const serverWith = (setUp) => `
    import { activeKernel, computePiece, pieceCid } from '@x/data-segment';
    import { createPiecePool } from '@x/data-segment/node';
    import { provideKernel } from '@x/primitives/kernel';
    ${setUp};
    let answer;
    process.on('worker', (worker) => {
      worker.on('message', (message) => message !== 'ready' && (answer ??= message.roots ? 'root' : 'failure'));
      worker.on('error', (error) => (answer ??= error.message));
    });
    (async () => {
      const options = { pool: createPiecePool({ threads: 2 }) };
      let piece;
      while (answer === undefined) piece = await computePiece(new Uint8Array(2 ** 24).fill(1), options);
      console.log(JSON.stringify({ cid: String(pieceCid(piece)), kernel: activeKernel(), answer }));
    })();`;

    let unbundled = { kernel: '', answer: '' };
    beforeAll(async () => {
      unbundled = await printWithNode(serverWith(''));
      expect(unbundled.answer).toBe('root');
    });

    async function runBundled(setUp, format, directory) {
      const outfile = join(directory, format === 'esm' ? 'server.mjs' : 'server.cjs');
      const options = { bundle: true, minify: true, platform: 'node', loader: { '.node': 'copy' } } as const;
      const stdin = { contents: serverWith(setUp), resolveDir: cwd };
      await build({ ...options, stdin, format, outfile, logLevel: 'error' });
      return (await succeed('node', [outfile], directory)).json;
    }

    test('finds the addon by itself where the package is installed', async () => {
      expect(await runBundled('', 'esm', cwd)).toEqual(unbundled);
    });

    test('has only WebAssembly where it is not, but keeps its threads', async () => {
      expect(await runBundled('', 'cjs', scratchDirectory())).toEqual({ ...unbundled, kernel: 'wasm' });
    });

    test.for([
      ['esm', "provideKernel('piece.node')"],
      ['cjs', "provideKernel('piece.node')"],
      ['cjs', `provideKernel(require('@x/data-segment/${ADDON}'))`],
    ])('as %s, uses the addon on every thread after %s', async ([format, setUp], { skip }) => {
      skip(unbundled.kernel === 'hashtree', 'the addon has no kernel for this CPU');
      const directory = scratchDirectory();
      copyFileSync(join(cwd, 'node_modules/@x/data-segment', ADDON), join(directory, 'piece.node'));
      expect(await runBundled(setUp, format, directory)).toEqual(unbundled);
    });
  },
);

test.each([
  ['js', []],
  ['wasm', NAMES.flatMap((name) => KERNELS[name].map((kernel) => `@x/${name}/kernels/${kernel}.wasm`))],
])('workerd gives the identifiers of Node on the %s backend', async (backend, imports) => {
  const contents = `
    import { provideKernel } from '@x/primitives/kernel';
    ${imports.map((path, i) => `import kernel${i} from '${path}'; provideKernel(kernel${i});`).join('\n')}
    let instances = 0;
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(module) {
        super(module);
        instances++;
      }
    };
    export default { fetch: async () => Response.json({ ...(await import('./trips.js')), instances }) };`;
  const outdir = scratchDirectory();
  const options = { bundle: true, format: 'esm', loader: { '.wasm': 'copy' }, write: false } as const;
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: cwd }, outdir });
  for (const file of outputFiles) writeFileSync(file.path, file.contents);
  const wasmFiles = outputFiles.map(({ path }) => basename(path)).filter((name) => name.endsWith('.wasm'));
  const url = await startWorkerd(
    outdir,
    outputFiles.find(({ path }) => path.endsWith('.js')).text,
    wasmFiles,
  );

  const onNode = await printWithNode(
    "import { report } from './trips.js'; console.log(JSON.stringify(report));",
  );
  const report = Object.fromEntries(NAMES.map((name) => [name, { ...onNode[name], backend }]));
  expect(await (await fetch(url)).json()).toEqual({ report, instances: imports.length });
});
