/**
 * The tests start the command hundreds of times, and Node spends most of each start on finding and loading
 * modules. So this joins the built modules into a few files, for the tests only. They still run as real
 * processes. The live tests and the consumer checks run the command as it is published.
 * @module
 */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';

/** Modules find the worker script and the addon relative to themselves, so they must keep their own URLs. */
const keepModuleUrls: Plugin = {
  name: 'keep module URLs',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]dist[\\/].*\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
    }));
  },
};

export default async function setUp(): Promise<() => void> {
  const outdir = mkdtempSync(join(tmpdir(), 'stowage-command-'));
  await build({
    entryPoints: [fileURLToPath(new URL('../../../packages/cli/bin/stowage.js', import.meta.url))],
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    minifyWhitespace: true,
    // Our tsconfig files would redirect imports to the source.
    tsconfigRaw: {},
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    plugins: [keepModuleUrls],
  });
  process.env.STOWAGE_TEST_COMMAND = join(outdir, 'stowage.mjs');
  // Node parses these certificates at every start, and no test uses TLS.
  delete process.env.NODE_EXTRA_CA_CERTS;
  return () => rmSync(outdir, { recursive: true, force: true });
}
