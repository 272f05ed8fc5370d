/** Projects outside the checkout, as users have them. @module */
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { PUBLISHED, readJson, run, WORKSPACE } from '@x/testing';
import { build } from 'esbuild';
import { afterAll, expect } from 'vitest';

export const PACKAGES = PUBLISHED;
export const PROTOCOLS = PACKAGES.filter(
  (name) =>
    !['abi', 'cli', 'evm', 'fr32', 'gateway', 'inspect', 'merkle', 'pdp', 'primitives'].includes(name),
);
export const NPM_INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

export const manifestOf = (folder: string) => readJson(join(WORKSPACE, 'packages', folder, 'package.json'));

/** What follows a package's name in each of its entry points: nothing, `/node`, … */
export const subpathsOf = (folder: string) =>
  Object.entries(manifestOf(folder).exports ?? {}).flatMap(([key, { types }]) => (types ? key.slice(1) : []));

/** A directory for all the tests of the current file or `describe`. */
export function sharedDirectory(): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'stowage-consumer-')));
  afterAll(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

const SET_BY_PNPM =
  /^(npm_config_(user_agent|verify_deps_before_run|shell_emulator)|npm_(lifecycle|package)_.*|pnpm_config_.*|INIT_CWD|NODE_PATH)$/i;

/** Undoes what pnpm gives the scripts of this workspace, its tools included. */
export const USER_ENV = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => SET_BY_PNPM.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(WORKSPACE))
    .join(delimiter),
};

export async function succeed(command: string, args: string[], cwd: string, env = {}) {
  const result = await run(command, args, { cwd, env: { ...USER_ENV, ...env } });
  expect(result.status, `${command} ${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0);
  return result;
}

/** Installs exact versions of programs into a cache outside the checkout, and returns the folder that has them. */
export async function installTools(...packages: string[]): Promise<string> {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const directory = join(cache, 'stowage', packages.join('+'));
  if (!existsSync(join(directory, 'installed'))) {
    mkdirSync(directory, { recursive: true });
    writeFileSync(join(directory, 'package.json'), '{}');
    await succeed('npm', [...NPM_INSTALL, ...packages], directory, { DO_NOT_TRACK: '1' });
    writeFileSync(join(directory, 'installed'), '');
  }
  return join(directory, 'node_modules/.bin');
}

/** `pnpm vendor` without its build, which would rewrite files that another test is packing. */
export function vendor(directory: string, folders: string[]) {
  const script = ['--import', 'tsx', 'tooling/release/src/vendor.ts'];
  return succeed(process.execPath, [...script, directory, ...folders], WORKSPACE);
}

/** The README's tarball route, with install scripts off. */
export async function installPacked(directory: string, folders: string[], flags: string[] = []) {
  await vendor(directory, folders);
  await succeed('npm', [...NPM_INSTALL, '--ignore-scripts', ...flags], directory);
}

/** For the browser: an import of a Node module fails the build, and nothing stands in for Node's globals. */
export async function bundle(directory: string, contents: string): Promise<Uint8Array> {
  const options = { bundle: true, minify: true, format: 'esm', platform: 'browser', write: false } as const;
  return (await build({ ...options, stdin: { contents, resolveDir: directory } })).outputFiles[0].contents;
}

/** Copies each protocol's round trip to `<name>.js`, where it imports the installed package. */
export function copyRoundTrips(directory: string, protocols = PROTOCOLS) {
  for (const name of protocols)
    copyFileSync(join(WORKSPACE, 'packages', name, 'test/round-trip.js'), join(directory, `${name}.js`));
}

/** A module that defines `report`: each protocol's identifier and tier, and the SHA-256 of what it read back. */
export function roundTripScript(protocols = PROTOCOLS): string {
  return `${protocols.map((name, i) => `import { roundTrip as trip${i} } from './${name}.js';`).join('\n')}
    const content = Uint8Array.from({ length: ${CONTENT.length} }, (_, i) => (i * i) % 251);
    const report = {};
    for (const [name, roundTrip] of [${protocols.map((name, i) => `['${name}', trip${i}]`)}]) {
      const { id, backend, read } = await roundTrip(content);
      const digest = await crypto.subtle.digest('SHA-256', await new Blob([read].flat()).arrayBuffer());
      report[name] = { id, backend, sha256: btoa(String.fromCharCode(...new Uint8Array(digest))) };
    }`;
}

export const CONTENT = Uint8Array.from({ length: 300_000 }, (_, i) => (i * i) % 251);
