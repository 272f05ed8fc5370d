/** Finds the published entry points, and gives each a file for TypeDoc to read. @module */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** For the entry points whose source only re-exports, and has no comment of its own. */
const SUMMARIES = {
  node: 'The parts that need Node, for files, threads or servers.',
  'ckbfs/ccc': 'Signs with a wallet, through CCC.',
  'ckbfs/ledger': 'A simulated chain in memory, to try writes on. It is not a network.',
  'ckbfs/rpc': 'A client for a CKB node.',
  'factom-datastore/plan': 'Prices a store before it is published.',
  'gf-bundle/http': 'Reads bundles from a storage provider or a web server.',
  'gf-bundle/service': 'A client for the Greenfield bundle service.',
  'primitives/files': 'Makes, reads and verifies `Files`.',
  'primitives/http': 'Requests with time-outs, limits and retries.',
  'primitives/publish': 'Plans, journals and the key guard, which every paid write uses.',
  'primitives/server': 'Serves a fetch handler, with CORS and ranges.',
};

function summaryOf(folder, subpath, source) {
  const comment = /^\/\*\*((?:(?!\*\/).)*)@module/s.exec(
    readFileSync(join('..', folder, source), 'utf8'),
  )?.[1];
  return comment ?? SUMMARIES[folder + subpath.slice(1)] ?? SUMMARIES[subpath.slice(2)] ?? '';
}

/** Dependencies come first, because a type that several packages export gets its page in the first of them. */
function listPackages() {
  const manifests = new Map();
  function add(folder) {
    if (manifests.has(folder)) return;
    const manifest = JSON.parse(readFileSync(join('..', folder, 'package.json'), 'utf8'));
    for (const name of Object.keys(manifest.dependencies ?? {}))
      if (name.startsWith('@x/')) add(name.split('/')[1]);
    manifests.set(folder, manifest);
  }
  for (const folder of readdirSync('..')) add(folder);
  return manifests;
}

/** TypeDoc names a module after its file, so each entry point gets a file that is named as users import it. */
export function writeEntryPoints(directory) {
  rmSync(directory, { recursive: true, force: true });
  const files = [];
  for (const [folder, { name, description, exports = {} }] of listPackages()) {
    for (const [subpath, { types, '@x/source': source }] of Object.entries(exports)) {
      // Our own packages share code through /internal, which is not for users.
      if (types === undefined || subpath === './internal') continue;
      const file = join(directory, `${folder}${subpath.slice(1)}.d.ts`);
      const target = resolve('..', folder, types).replace(/\.d\.ts$/, '.js');
      const summary = subpath === '.' ? `${description}.` : summaryOf(folder, subpath, source);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        `/** ${summary}\n@module ${name}${subpath.slice(1)} */\nexport * from ${JSON.stringify(target)};\n`,
      );
      files.push(file);
    }
  }
  const compilerOptions = {
    module: 'preserve',
    target: 'es2023',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  const tsconfig = join(directory, 'tsconfig.json');
  writeFileSync(tsconfig, JSON.stringify({ compilerOptions, files }));
  return { entryPoints: files, tsconfig };
}
