/**
 * `pnpm rescope @SCOPE [OWNER/REPOSITORY]`: moves every package, import and page to another npm scope, and makes
 * the pages say `npm install`. npm trusts a workflow only if each manifest names its GitHub repository.
 * @module
 */
import { execFileSync, execSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { withInstallText } from './install-text.ts';

const [scope = '', repository] = process.argv.slice(2);
if (!/^@[a-z0-9][a-z0-9-]*$/.test(scope) || !/^[\w-]+\/[\w.-]+$/.test(repository ?? 'none/none')) {
  console.error(
    'usage: pnpm rescope @SCOPE [OWNER/REPOSITORY], with the scope in lower-case letters, digits and hyphens',
  );
  process.exit(2);
}

function rewrite(file: string, change: (text: string) => string): void {
  writeFileSync(file, change(readFileSync(file, 'utf8')));
}

const [current] = JSON.parse(readFileSync('packages/primitives/package.json', 'utf8')).name.split('/');
// Fixtures are frozen, and binary files are left to their builds.
const files = execFileSync('git', ['grep', '-lIzF', current, '--', '.', ':!*/fixtures/*'], {
  encoding: 'utf8',
});
for (const file of files.split('\0').filter(Boolean)) {
  rewrite(file, (text) => {
    const moved = text.replace(new RegExp(`(?<!\\w)${current}(?![\\w-])`, 'g'), scope);
    return file.endsWith('.md') ? withInstallText(file, moved, scope) : moved;
  });
}
if (repository !== undefined) {
  for (const directory of readdirSync('packages').map((folder) => `packages/${folder}`)) {
    rewrite(`${directory}/package.json`, (text) => {
      const source = { type: 'git', url: `git+https://github.com/${repository}.git`, directory };
      return `${JSON.stringify({ ...JSON.parse(text), repository: source }, undefined, 2)}\n`;
    });
  }
}
// The new name may sort elsewhere among imports and in the lockfile.
execSync('pnpm install --no-frozen-lockfile && pnpm format', { stdio: 'inherit' });
