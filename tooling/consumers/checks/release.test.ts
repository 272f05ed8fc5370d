/** Rehearses a release in a clone of the last commit. @module */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { examplesOf, readJson, run, runExample, scratchDirectory, serve, WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';
import { PACKAGES, succeed, USER_ENV } from './project.ts';

test('the README works in a fresh clone; under a new scope, one package is versioned and published alone', async () => {
  const cwd = scratchDirectory();
  const pnpm = (...args) => succeed('pnpm', args, cwd);
  const versions = () =>
    PACKAGES.map((folder) => readJson(join(cwd, 'packages', folder, 'package.json')).version);
  await succeed('git', ['clone', '--quiet', WORKSPACE, '.'], cwd);
  const examples = examplesOf(readFileSync(join(cwd, 'README.md'), 'utf8'));
  for (const example of [...examples, ...examples]) await runExample(example, { cwd, env: USER_ENV });
  expect((await succeed('git', ['status', '--short'], cwd)).stdout).toBe('');
  const project = scratchDirectory();
  await succeed('pnpm', ['vendor', relative(join(cwd, 'docs'), project), 'fr32'], join(cwd, 'docs'));
  expect(readdirSync(join(project, 'vendor'))).toHaveLength(2);
  expect(
    (await succeed('pnpm', ['--silent', 'stowage', 'piece', 'errors.md', '--json'], join(cwd, 'docs'))).json
      .pieces,
  ).toHaveLength(1);

  await pnpm('rescope', '@rehearsal', 'rehearsal/stowage');
  expect(readFileSync(join(cwd, 'README.md'), 'utf8')).not.toContain('not ours');
  expect(readFileSync(join(cwd, 'packages/fr32/README.md'), 'utf8')).toContain(
    '`npm install @rehearsal/fr32`',
  );
  expect(readJson(join(cwd, 'packages/fr32/package.json')).repository).toEqual({
    type: 'git',
    url: 'git+https://github.com/rehearsal/stowage.git',
    directory: 'packages/fr32',
  });
  expect((await run('git', ['grep', '-lF', '@x/', '--', '.', ':!*/fixtures/*'], { cwd })).stdout).toBe('');
  await pnpm('lint');
  expect((await pnpm('--silent', 'stowage', 'compare', 'LICENSE', '--json')).json.protocols).toHaveLength(5);

  // First spend the changesets that are waiting, so that the next one is alone.
  await pnpm('changeset', 'version');
  const before = versions();
  expect(before).not.toContain('0.0.0');
  writeFileSync(
    join(cwd, '.changeset/alone.md'),
    "---\n'@rehearsal/gf-bundle': patch\n---\n\nA rehearsal.\n",
  );
  await pnpm('changeset', 'version');
  const after = versions();
  // The command holds a copy of each library, so it gets a new version too.
  expect(PACKAGES.filter((_, i) => after[i] !== before[i])).toEqual(['cli', 'gf-bundle']);
  expect(readFileSync(join(cwd, 'packages/gf-bundle/CHANGELOG.md'), 'utf8')).toContain('A rehearsal.');

  await pnpm('install', '--frozen-lockfile', '--prefer-offline');
  const registry = await serve((_, response) => response.writeHead(404).end('{}'));
  const flags = ['--dry-run', '--no-git-checks', '--registry', registry.url];
  const { stdout } = await pnpm('--filter', '@rehearsal/gf-bundle', 'publish', ...flags);
  expect(stdout.match(/^\+ .*/gm)).toEqual([
    `+ @rehearsal/gf-bundle@${after[PACKAGES.indexOf('gf-bundle')]}`,
  ]);
  expect(registry.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
});
