// Joins the compiled command and its libraries into dist/bundle, which bin/stowage.js starts.
// Without this, Node spends most of a short run on finding, linking and compiling hundreds of modules.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { lazyImports } from './lazy-imports.js';
import { licenceNotices } from './licence-notices.js';
import { moduleUrls } from './module-urls.js';
import { writeBundle } from './write-bundle.js';

const dist = join(import.meta.dirname, '../dist');
const folder = join(dist, 'bundle');

const { output: chunks } = await build({
  input: join(dist, 'main.js'),
  platform: 'node',
  // Our tsconfig files would redirect imports to the source.
  tsconfig: false,
  // This warning is about the libraries' index files, which are meant to export more than the command uses.
  checks: { ineffectiveChunkOptimization: false, pluginTimings: false },
  plugins: [moduleUrls(), lazyImports()],
  write: false,
  output: {
    format: 'cjs',
    strict: true,
    entryFileNames: '[name].js',
    chunkFileNames: '[name].js',
    dynamicImportInCjs: false,
    // Names are kept, so that profiles can be read.
    minify: { compress: false, mangle: false },
  },
});

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
writeBundle(folder, chunks);
writeFileSync(
  join(folder, 'THIRD-PARTY-NOTICES.txt'),
  licenceNotices(chunks.flatMap(({ moduleIds }) => moduleIds)),
);
