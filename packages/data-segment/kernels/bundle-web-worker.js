// Bundles src/adapters/web/worker.ts into the text that src/gen/web-worker.ts exports.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const source = join(import.meta.dirname, '../src');
const { outputFiles } = buildSync({
  entryPoints: [join(source, 'adapters/web/worker.ts')],
  conditions: ['@x/source'],
  bundle: true,
  // Names are kept, so that the text changes only when the worker's own code does.
  minifyWhitespace: true,
  legalComments: 'none',
  target: 'es2022',
  write: false,
});
const text =
  '// Generated from src/adapters/web/worker.ts by kernels/bundle-web-worker.js. Do not edit.\n' +
  `export const WEB_WORKER_SOURCE: string =\n  ${JSON.stringify(outputFiles[0].text)};\n`;
const output = join(source, 'gen/web-worker.ts');
if (readFileSync(output, 'utf8') !== text) writeFileSync(output, text);
