// A git install brings only the root package, so this copies the others into its dist/.
// Plain JavaScript with no dependencies: npm may run it before anything else is installed.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const readManifest = (directory) => JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'));

// `prepare` also runs after every pnpm install, ours below included. npm runs it twice.
const { npm_lifecycle_event: event, npm_config_user_agent: agent = '' } = process.env;
if ((event === 'prepare' && !agent.startsWith('npm/')) || existsSync('dist')) process.exit();

// The outer install's way of placing packages must not reach the inner one.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_config_(global|location|prefix|omit|include|force)$/i.test(name),
);
const options = { stdio: ['ignore', 2, 2], env: { ...Object.fromEntries(inherited), CI: 'true' } };
const pnpm = `npx -y ${readManifest('.').packageManager}`;
execSync(
  `${pnpm} install --frozen-lockfile --filter . --filter "./packages/*..." --filter "!./packages/web"`,
  options,
);
execSync(`${pnpm} --config.verify-deps-before-run=false build`, options);

for (const folder of readdirSync('packages')) {
  const source = join('packages', folder);
  const { name, files, exports = {}, bin, private: isPrivate } = readManifest(source);
  if (isPrivate) continue;
  for (const file of ['package.json', ...files]) {
    cpSync(join(source, file), join('dist/node_modules', name, file), { recursive: true });
  }
  for (const [key, { types }] of Object.entries(exports)) {
    // Only modules have types. The Solidity library is imported by its path.
    if (types === undefined) continue;
    const subpath = key.slice(1);
    const entry = join('dist', folder + subpath);
    mkdirSync(dirname(entry), { recursive: true });
    for (const extension of ['.js', '.d.ts'])
      writeFileSync(entry + extension, `export * from '${name}${subpath}';\n`);
  }
  if (bin !== undefined) {
    writeFileSync('dist/bin.js', `#!/usr/bin/env node\nimport '${name}/${bin.stowage}';\n`, { mode: 0o755 });
  }
}
