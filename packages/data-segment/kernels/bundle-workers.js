// Bundles each worker's script into a text in src/gen, because bundlers do not agree on how to ship a worker's file.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const source = join(import.meta.dirname, '../src');

function bundleWorker(runtime, options) {
  const { outputFiles } = buildSync({
    entryPoints: [join(source, `adapters/${runtime}/worker.ts`)],
    conditions: ['@x/source'],
    bundle: true,
    // Names are kept, so that the text changes only when the worker's own code does.
    minifyWhitespace: true,
    legalComments: 'none',
    target: 'es2022',
    write: false,
    ...options,
  });
  const text =
    `// Generated from src/adapters/${runtime}/worker.ts by kernels/bundle-workers.js. Do not edit.\n` +
    `export const ${runtime.toUpperCase()}_WORKER_SOURCE: string =\n  ${JSON.stringify(outputFiles[0].text)};\n`;
  const output = join(source, `gen/${runtime}-worker.ts`);
  if (!existsSync(output) || readFileSync(output, 'utf8') !== text) writeFileSync(output, text);
}

bundleWorker('web', {});
bundleWorker('node', {
  platform: 'node',
  format: 'iife',
  // A script that is given as text has no URL, and in some runtimes no `require`. It uses the URL of the pool's module.
  banner: {
    js: `var require=process.getBuiltinModule,{moduleUrl}=require('node:worker_threads').workerData;`,
  },
  define: { 'import.meta.url': 'moduleUrl' },
});
