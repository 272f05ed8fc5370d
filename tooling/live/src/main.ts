/**
 * `pnpm test:live [NAME...] [--require NAME]...`: installs each real counterpart, runs its tests, and
 * says which ones ran. One that this machine cannot install is skipped, unless it is required.
 * @module
 */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { COUNTERPARTS, type Counterpart } from './counterparts.ts';
import { Unavailable } from './install.ts';

/** Runs the command that follows it where loopback is the only network. */
const IN_NAMESPACE = [
  'unshare',
  '--map-root-user',
  '--net',
  'sh',
  '-c',
  'ip link set lo up && exec "$@"',
  'sh',
];
const VITEST = [
  process.execPath,
  'node_modules/vitest/vitest.mjs',
  'run',
  '-c',
  'tooling/live/vitest.config.ts',
];

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { require: { type: 'string', multiple: true, default: [] } },
});
const names = COUNTERPARTS.map(({ name }) => name);
if ([...positionals, ...values.require].some((name) => !names.includes(name))) {
  console.error(`usage: pnpm test:live [NAME...] [--require NAME]...\nnames: ${names.join(', ')}`);
  process.exit(2);
}

const hasNamespace = succeeds([...IN_NAMESPACE, 'true'], { stdio: 'ignore' });
const summary: string[] = [];
for (const counterpart of COUNTERPARTS) {
  const { name, description } = counterpart;
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  console.log(`\n${name}: ${description}`);
  try {
    runTests(counterpart);
    summary.push(`passed   ${name}: ${description}`);
  } catch (error) {
    const isSkipped = error instanceof Unavailable && !values.require.includes(name);
    if (!isSkipped) process.exitCode = 1;
    summary.push(`${isSkipped ? 'skipped' : 'FAILED '}  ${name}: ${(error as Error).message}`);
  }
}
console.log(`\n${summary.join('\n')}`);

function runTests({ variable, alsoNeeds = [], install, tests, needsNamespace }: Counterpart): void {
  const given = process.env[variable];
  const path = given ? resolve(process.env.INIT_CWD ?? '.', given) : install();
  const missing = alsoNeeds.filter((name) => !process.env[name]);
  if (missing.length > 0) throw new Unavailable(`it needs ${missing.join(' and ')}; see CONTRIBUTING.md`);
  if (needsNamespace && !hasNamespace) {
    throw new Unavailable('it needs a network namespace, and "unshare --net" or "ip" does not work here');
  }
  const command = [...(hasNamespace ? IN_NAMESPACE : []), ...VITEST, tests];
  if (!succeeds(command, { stdio: 'inherit', env: { ...process.env, [variable]: path } })) {
    throw new Error('its tests failed');
  }
}

function succeeds([program, ...args]: readonly string[], options: Parameters<typeof spawnSync>[2]): boolean {
  return spawnSync(program as string, args, options).status === 0;
}
