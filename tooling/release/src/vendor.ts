/**
 * `pnpm vendor PROJECT PACKAGE...`: copies packages, with those of ours that they need, into a
 * user's project. It also sets the project up so that no installer asks the registry for our
 * names, because someone else may own them there.
 * @module
 */
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { findWorkspace } from './vendor/find-workspace.ts';
import { vendorIntoProject } from './vendor/into-project.ts';
import { vendorIntoWorkspace } from './vendor/into-workspace.ts';

const [project, ...wanted] = process.argv.slice(2);
const available = readdirSync('packages').filter(
  (name) => !JSON.parse(readFileSync(`packages/${name}/package.json`, 'utf8')).private,
);
if (project === undefined || wanted.length === 0 || wanted.some((name) => !available.includes(name))) {
  console.error(`usage: pnpm vendor PROJECT PACKAGE...\npackages: ${available.join(', ')}`);
  process.exit(2);
}

try {
  const directory = resolve(process.env.INIT_CWD ?? '.', project);
  const workspace = findWorkspace(directory);
  const added =
    workspace === undefined
      ? vendorIntoProject(directory, wanted, available)
      : vendorIntoWorkspace(workspace, directory, wanted, available);
  for (const [name, specifier] of Object.entries(added)) console.log(`${name}: ${specifier}`);
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exit(1);
}
