/** Installs the last commit, not the working tree. @module */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { examplesOf, runExample, WORKSPACE } from '@x/testing';
import { beforeAll, expect, test } from 'vitest';
import { NPM_INSTALL, PACKAGES, sharedDirectory, subpathsOf, succeed } from './project.ts';

const cwd = sharedDirectory();

beforeAll(async () => {
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  await succeed('npm', [...NPM_INSTALL, `git+${pathToFileURL(WORKSPACE)}`], cwd);
});

test('gives a working command', async () => {
  const { json } = await succeed(
    join(cwd, 'node_modules/.bin/stowage'),
    ['compare', 'package.json', '--json'],
    cwd,
  );
  expect(json.protocols.map(({ verified }) => verified)).toEqual(Array(5).fill(true));
});

test.each(PACKAGES.filter((name) => name !== 'cli'))(
  'runs the README example of stowage/%s',
  async (folder) => {
    const page = readFileSync(join(WORKSPACE, 'packages', folder, 'README.md'), 'utf8');
    const examples = examplesOf(page.replaceAll('@x/', 'stowage/'));
    await runExample(
      examples.find(({ language }) => language === 'js'),
      { cwd },
    );
  },
);

test('gives every entry point, with its types', async () => {
  const entries = PACKAGES.flatMap((folder) =>
    subpathsOf(folder).map((subpath) => `stowage/${folder}${subpath}`),
  );
  const imports = entries.map((entry) => `import '${entry}';`).join('\n');
  await succeed('node', ['--input-type=module', '-e', imports], cwd);
  const typed = `import { unpaddedSize } from 'stowage/fr32';\n// @ts-expect-error\nunpaddedSize('128');`;
  writeFileSync(join(cwd, 'types.ts'), `${imports}\n${typed}`);
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext'];
  await succeed(join(WORKSPACE, 'node_modules/.bin/tsc'), [...flags, 'types.ts'], cwd);
});
