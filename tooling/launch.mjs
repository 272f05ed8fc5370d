// `pnpm stowage`: builds what is stale, then runs the command in the caller's directory.
import { spawnSync } from 'node:child_process';

const build = spawnSync('pnpm --silent build --output-logs=errors-only', {
  shell: true,
  encoding: 'utf8',
  stdio: ['ignore', 'pipe', 'pipe'],
});
if (build.status !== 0) {
  process.stderr.write(`${build.stdout}${build.stderr}`);
  process.exit(3);
}

// Only here: an installed `stowage` inside someone's npm script must not follow INIT_CWD.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../packages/cli/bin/stowage.js');
