import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { examplesOf, runExample, WORKSPACE } from '@x/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  installPacked,
  manifestOf,
  NPM_INSTALL,
  PACKAGES,
  sharedDirectory,
  subpathsOf,
  succeed,
} from './project.ts';

const tool = (name: string) => fileURLToPath(new URL(`../node_modules/.bin/${name}`, import.meta.url));

/** A package and those of ours that it needs. */
function closureOf(folder: string): string[] {
  const needed = Object.keys(manifestOf(folder).dependencies ?? {}).filter((name) => name.startsWith('@x/'));
  return [...new Set([folder, ...needed.flatMap((name) => closureOf(name.split('/')[1]))])].sort();
}

async function runFirstExample(folder: string, cwd: string) {
  const examples = examplesOf(readFileSync(join(cwd, 'node_modules/@x', folder, 'README.md'), 'utf8'));
  const example = examples.find(({ language }) => folder === 'cli' || language === 'js');
  const before = readdirSync(cwd);
  await runExample(example, {
    cwd,
    env: { PATH: `${join(cwd, 'node_modules/.bin')}${delimiter}${process.env.PATH}` },
  });
  for (const name of readdirSync(cwd))
    if (!before.includes(name)) rmSync(join(cwd, name), { recursive: true });
}

describe.each(PACKAGES)('%s, packed', (folder) => {
  const cwd = sharedDirectory();
  const entries = subpathsOf(folder).map((subpath) => `@x/${folder}${subpath}`);
  beforeAll(() => installPacked(cwd, [folder]));

  test('brings only its own dependencies, and none of ours from the registry', () => {
    expect(readdirSync(join(cwd, 'node_modules/@x'))).toEqual(closureOf(folder));
    const { packages } = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8'));
    const ours = Object.entries(packages).filter(([path]) => /node_modules\/@x\/[^/]+$/.test(path));
    expect(ours.map(([, { resolved }]) => resolved.split('/')[0])).toEqual(
      closureOf(folder).map(() => 'file:vendor'),
    );
    expect(existsSync(join(cwd, 'node_modules/@x', folder, 'LICENSE'))).toBe(true);
  });

  test('runs its README example', () => runFirstExample(folder, cwd));

  test.runIf(entries.length > 0)('gives the same exports to import and require', async () => {
    const script = `(async () => {
      for (const entry of ${JSON.stringify(entries)})
        console.log(Object.keys(require(entry)).length > 0 && require(entry) === await import(entry));
    })()`;
    const { stdout } = await succeed('node', ['--input-type=commonjs', '-e', script], cwd);
    expect(stdout).toBe('true\n'.repeat(entries.length));
  });

  test('passes publint, and its types resolve', async () => {
    const { dependencies } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
    const tarball = dependencies[`@x/${folder}`].replace('file:', '');
    await succeed(tool('publint'), ['run', tarball, '--strict'], cwd);
    if (entries.length === 0) return;
    await succeed(tool('attw'), [tarball, '--profile', 'esm-only', '--no-definitely-typed'], cwd);
    writeFileSync(
      join(cwd, 'types.ts'),
      entries.map((entry, i) => `export * as entry${i} from '${entry}';`).join('\n'),
    );
    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext'];
    await succeed(join(WORKSPACE, 'node_modules/.bin/tsc'), [...flags, 'types.ts'], cwd);
  });

  test('runs its README example without optional dependencies', async () => {
    await succeed('npm', [...NPM_INSTALL, '--ignore-scripts', '--omit=optional'], cwd);
    expect(existsSync(join(cwd, 'node_modules/@chainsafe/hashtree'))).toBe(false);
    await runFirstExample(folder, cwd);
  });
});
