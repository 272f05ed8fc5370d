/**
 * `pnpm vendor PROJECT PACKAGE...`: packs packages, with those of ours that they need, into
 * PROJECT/vendor and names the tarballs in its manifest. The overrides matter: without them an
 * installer asks the registry for our names, and someone else may own them there.
 * @module
 */
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';

const [project, ...wanted] = process.argv.slice(2);
const available = readdirSync('packages');
if (project === undefined || wanted.length === 0 || wanted.some((name) => !available.includes(name))) {
  console.error(`usage: pnpm vendor PROJECT PACKAGE...\npackages: ${available.join(', ')}`);
  process.exit(2);
}

const directory = resolve(process.env.INIT_CWD ?? '.', project);
const manifestPath = join(directory, 'package.json');
const manifest = existsSync(manifestPath)
  ? JSON.parse(readFileSync(manifestPath, 'utf8').trim())
  : { private: true, type: 'module' };

mkdirSync(join(directory, 'vendor'), { recursive: true });
for (const { name, filename } of pack(wanted, join(directory, 'vendor'))) {
  const tarball = `file:vendor/${basename(filename)}`;
  manifest.dependencies = { ...manifest.dependencies, [name]: tarball };
  // npm reads the first; pnpm 10 and Yarn read the second.
  manifest.overrides = { ...manifest.overrides, [name]: `$${name}` };
  manifest.resolutions = { ...manifest.resolutions, [name]: tarball };
  console.log(`${name}: ${tarball}`);
}
writeFileSync(manifestPath, `${JSON.stringify(manifest, undefined, 2)}\n`);

function pack(names: readonly string[], destination: string): { name: string; filename: string }[] {
  const filters = names.map((name) => `--filter-prod "{packages/${name}}..."`).join(' ');
  // The user's path goes by the environment, where no shell reads it.
  const env = { ...process.env, npm_config_pack_destination: destination };
  return [JSON.parse(execSync(`pnpm ${filters} pack --json`, { env, encoding: 'utf8' }))].flat();
}
