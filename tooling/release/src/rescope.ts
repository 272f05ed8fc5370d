/** `pnpm rescope @SCOPE`: moves every package, import and page to another npm scope. @module */
import { execFileSync, execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const [scope = ''] = process.argv.slice(2);
if (!/^@[a-z0-9][a-z0-9-]*$/.test(scope)) {
  console.error('usage: pnpm rescope @SCOPE, in lower-case letters, digits and hyphens');
  process.exit(2);
}

const [current] = JSON.parse(readFileSync('packages/primitives/package.json', 'utf8')).name.split('/');
// Fixtures are frozen, and binary files are left to their builds.
const files = execFileSync('git', ['grep', '-lIzF', current, '--', '.', ':!*/fixtures/*'], {
  encoding: 'utf8',
});
for (const file of files.split('\0').filter(Boolean)) {
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(new RegExp(`(?<!\\w)${current}(?![\\w-])`, 'g'), scope),
  );
}
// The new name may sort elsewhere among imports and in the lockfile.
execSync('pnpm install --no-frozen-lockfile && pnpm format', { stdio: 'inherit' });
