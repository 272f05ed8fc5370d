/** `pnpm bench [suite...]`: runs the files in suites/ and prints their rows as Markdown. @module */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { describeHardware, formatTable, type Row } from './report.ts';

const available = readdirSync(new URL('suites', import.meta.url)).map((file) => basename(file, '.ts'));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : available;
const unknown = wanted.find((name) => !available.includes(name));
if (unknown !== undefined) {
  console.error(`there is no suite "${unknown}"; choose from ${available.join(', ')}`);
  process.exit(2);
}

// Where this is set, Node parses the certificates at every start, which would count against each command.
delete process.env.NODE_EXTRA_CA_CERTS;

const scratch = mkdtempSync(join(tmpdir(), 'stowage-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

console.log(describeHardware());
for (const name of wanted) console.log(`\n### ${name}\n\n${formatTable(await runSuite(name))}`);

/** In a process of its own, so that one suite's heap and compiled code cannot affect the next. */
async function runSuite(name: string): Promise<Row[]> {
  const directory = mkdtempSync(join(scratch, `${name}-`));
  const child = fork(new URL('run-suite.ts', import.meta.url), [name, directory], {
    execArgv: [...process.execArgv, '--expose-gc'],
  });
  process.prependListener('exit', () => child.kill());
  const rows: Row[] = [];
  child.on('message', (row: Row) => {
    rows.push(row);
    console.error(`${name}: ${row.work}: ${row.ours}`);
  });
  const [status] = await once(child, 'close');
  if (status !== 0) {
    console.error(`${name}: the suite failed after ${rows.length} rows`);
    process.exitCode = 1;
  }
  rmSync(directory, { recursive: true });
  return rows;
}
