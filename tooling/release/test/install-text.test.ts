/** The pages keep the words that `pnpm rescope` rewrites. These hold before it has run, and after. @module */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PUBLISHED, readJson, WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';
import { withInstallText } from '../src/install-text.ts';

const [scope] = readJson(join(WORKSPACE, 'packages/cli/package.json')).name.split('/');
const rewritten = (path) => withInstallText(path, readFileSync(join(WORKSPACE, path), 'utf8'), scope);

test.each(PUBLISHED)('the README of %s says how to install it from npm', (folder) => {
  const page = rewritten(`packages/${folder}/README.md`);
  expect(page).toMatch(new RegExp(`\`npm install (--global ${scope}/cli|${scope}/${folder})\``));
  expect(page).not.toContain('README.md#install');
});

test('the root pages no longer disown the scope', () => {
  expect(rewritten('README.md')).toContain(`\nnpm install ${scope}/data-segment\n`);
  for (const path of ['README.md', 'CONTRIBUTING.md'])
    expect(rewritten(path)).not.toMatch(/not on the npm registry|not ours|do not own|unpublished -->/);
});
