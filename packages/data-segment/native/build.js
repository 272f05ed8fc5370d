// Builds prebuilds/<platform>-<arch>.node if it is older than its sources. Without a compiler it says
// so and succeeds, unless --required is given. It runs outside turbo, whose cache knows nothing of
// the machine and would replay a build from before a compiler was installed.
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compileAddon } from './compile.js';

const directory = join(import.meta.dirname, '../prebuilds');
const output = join(directory, `${process.platform}-${process.arch}.node`);
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Number.NEGATIVE_INFINITY;
const sources = readdirSync(import.meta.dirname).map((name) => join(import.meta.dirname, name));

if (sources.some((source) => changedAt(source) > changedAt(output))) {
  mkdirSync(directory, { recursive: true });
  try {
    compileAddon(output);
  } catch (error) {
    rmSync(output, { force: true });
    if (process.argv.includes('--required')) {
      console.error(error.message);
      process.exit(1);
    }
    const reason =
      error.code === 'ENOENT'
        ? `the C compiler "${error.path}" was not found`
        : 'the C compiler failed (to see why, run node packages/data-segment/native/build.js --required)';
    console.error(`Skipped the native piece kernel, because ${reason}. Hashing will work, but more slowly.`);
  }
}
