/** `pnpm vendor` into projects that already have settings of their own. @module */
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { readJson, run, scratchDirectory, serve } from '@x/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { installTools, succeed, USER_ENV, vendor } from './project.ts';

const INSTALLERS = {
  npm: { program: 'npm', add: (member, name) => ['install', '--workspace', member, name] },
  'pnpm 10': { program: 'pnpm', add: (member, name) => ['--filter', member, 'add', name] },
  'pnpm 11': { program: 'pnpm', add: (member, name) => ['--filter', member, 'add', name] },
};
const USES_FR32 = ['--input-type=module', '-e', "console.log((await import('@x/fr32')).unpaddedSize(2048))"];
/** The user's own override: it turns a dependency that no registry has into a folder of theirs. */
const OWN = { 'own/package.json': '{ "name": "own-package", "version": "1.0.0" }' };
const OWN_OVERRIDE = 'overrides:\n  # Keep this until the fix is out.\n  own-package: link:own # ours\n';
const json = (value) => `${JSON.stringify(value, undefined, '\t')}\n`;

let pnpm11Path = '';
beforeAll(async () => {
  // pnpm 11 needs Node 22.
  pnpm11Path = `${await installTools('node@22.23.3', 'pnpm@11.29.1')}${delimiter}${USER_ENV.PATH}`;
});

describe.each(Object.keys(INSTALLERS))('%s', (installer) => {
  const { program, add } = INSTALLERS[installer];

  /** A project whose installer would take our names from a registry that has none and records the requests. */
  async function createProject(files) {
    const registry = await serve((_, response) => response.writeHead(404).end('{}'));
    const root = scratchDirectory({ ...files, '.npmrc': `@x:registry=${registry.url}/\n` });
    const env = { CI: undefined, ...(installer === 'pnpm 11' && { PATH: pnpm11Path }) };
    const install = (...args) =>
      succeed(program, [...args, '--ignore-scripts', '--prefer-offline'], root, env);
    expect((await succeed(program, ['--version'], root, env)).stdout).toMatch(
      RegExp(`^${installer.slice(5)}`),
    );
    return { root, env, install, asked: () => registry.requests.map(({ url }) => url) };
  }

  function workspaceFiles(rootManifest = {}) {
    const members = {
      '.gitignore': 'dist\nnode_modules\n',
      'apps/api/package.json': json({ name: 'api' }),
      'apps/web/package.json': json({ name: 'web' }),
    };
    if (program === 'npm')
      return { ...members, 'package.json': json({ workspaces: ['apps/*'], ...rootManifest }) };
    return {
      ...members,
      ...OWN,
      'package.json': json({ ...rootManifest, devDependencies: { 'own-package': '1.0.0' } }),
      'pnpm-workspace.yaml': `# Our apps.\npackages:\n  - 'apps/*'\n\n${OWN_OVERRIDE}`,
    };
  }

  test('a member of a workspace gets the packages, and another adds them by name', async () => {
    const files = workspaceFiles();
    const { root, install, asked } = await createProject(files);
    await vendor(join(root, 'apps/api'), ['fr32']);
    await install('install');
    await install(...add('web', '@x/fr32'));
    for (const member of ['api', 'web']) {
      expect(readJson(join(root, 'apps', member, 'package.json')).dependencies).toHaveProperty('@x/fr32');
      expect((await succeed('node', USES_FR32, join(root, 'apps', member))).stdout).toBe('2032\n');
    }
    expect(asked()).toEqual([]);

    for (const name of ['package.json', 'pnpm-workspace.yaml'].filter((name) => name in files)) {
      const lines = (text) => text.split('\n').map((line) => line.replace(/,$/, ''));
      expect(lines(readFileSync(join(root, name), 'utf8'))).toEqual(
        expect.arrayContaining(lines(files[name])),
      );
    }
    await succeed('git', ['init', '--quiet'], root);
    const { stdout } = await succeed('git', ['add', '--dry-run', '.'], root);
    expect(stdout).toContain('vendor/stowage/fr32/dist/index.js');
    expect(stdout).not.toContain('node_modules');
  });

  test('a workspace that had tarballs is moved over, and gets its own overrides back', async () => {
    const tarballs = {
      '@x/primitives': 'file:vendor/x-primitives-0.0.0.tgz',
      '@x/fr32': 'file:vendor/x-fr32-0.0.0.tgz',
    };
    const overrides = { '@x/primitives': '$@x/primitives', '@x/fr32': '$@x/fr32' };
    const { root, env, install, asked } = await createProject(
      workspaceFiles({ dependencies: tarballs, overrides, resolutions: tarballs }),
    );
    await vendor(root, ['merkle']);
    await install('install');
    expect((await succeed('node', USES_FR32, root)).stdout).toBe('2032\n');
    if (program === 'pnpm') {
      const notCopied = await run(program, add('web', '@x/ckbfs'), {
        cwd: root,
        env: { ...USER_ENV, ...env },
      });
      expect(notCopied.status).toBe(1);
    }
    expect(asked()).toEqual([]);
  });

  test('a project that is no workspace gets tarballs, and keeps its own overrides', async () => {
    const pnpmFiles = {
      ...OWN,
      'package.json': json({ dependencies: { 'own-package': '1.0.0' } }),
      'pnpm-workspace.yaml': OWN_OVERRIDE,
    };
    const { root, install, asked } = await createProject(program === 'npm' ? {} : pnpmFiles);
    await vendor(root, ['fr32']);
    await install('install');
    expect((await succeed('node', USES_FR32, root)).stdout).toBe('2032\n');
    expect(asked()).toEqual([]);
  });

  // pnpm 11 no longer reads them there.
  if (installer !== 'pnpm 10') return;
  test('overrides that the user keeps in package.json stay in force', async () => {
    const manifest = {
      dependencies: { 'own-package': '1.0.0' },
      pnpm: { overrides: { 'own-package': 'link:own' } },
    };
    const { root, install, asked } = await createProject({ ...OWN, 'package.json': json(manifest) });
    await vendor(root, ['fr32']);
    await install('install');
    expect((await succeed('node', USES_FR32, root)).stdout).toBe('2032\n');
    expect(asked()).toEqual([]);
  });
});

test('settings that cannot be read are left as they are', async () => {
  const root = scratchDirectory({ 'package.json': '{}' });
  writeFileSync(join(root, 'pnpm-workspace.yaml'), 'packages: [unclosed');
  await expect(vendor(root, ['fr32'])).rejects.toThrow(/pnpm-workspace.yaml cannot be read/);
  expect(readFileSync(join(root, 'package.json'), 'utf8')).toBe('{}');
});
