// Joins the compiled command and its libraries into dist/bundle, which bin/stowage.js starts.
// Node spends far longer on finding and linking hundreds of ES modules than on loading a few CommonJS files.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { licenceNotices } from './licence-notices.js';
import { moduleUrls } from './module-urls.js';

const dist = join(import.meta.dirname, '../dist');
const dir = join(dist, 'bundle');

rmSync(dir, { recursive: true, force: true });
await build({
  input: join(dist, 'main.js'),
  platform: 'node',
  // Our tsconfig files would redirect imports to the source.
  tsconfig: false,
  // This warning is about the libraries' index files, which are meant to export more than the command uses.
  checks: { ineffectiveChunkOptimization: false, pluginTimings: false },
  plugins: [moduleUrls(), licenceNotices()],
  output: {
    dir,
    format: 'cjs',
    strict: true,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
    dynamicImportInCjs: false,
    // Names are kept, so that profiles can be read.
    minify: { compress: false, mangle: false },
  },
});
