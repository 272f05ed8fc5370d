import { expect, test } from 'vitest';
import { MockNode } from '../../../packages/factom-datastore/test/support/mock-node.ts';
import { KEY } from '../../../packages/factom-datastore/test/support/stores.ts';
import {
  docExamplesOf,
  expectPrinted,
  installWorkspace,
  PUBLISHED,
  run,
  scratchDirectory,
} from '../src/index.ts';

/** One process for all of a package's examples, because starting it takes longer than most of them. */
const runnerFor = (count) => `
  import { mkdirSync } from 'node:fs';
  for (let i = 0; i < ${count}; i++) {
    mkdirSync(import.meta.dirname + '/' + i);
    process.chdir(import.meta.dirname + '/' + i);
    await import('./' + i + '.mjs').catch((error) => console.log('\\0', error));
    console.log('\\f');
  }`;

const packages = PUBLISHED.map((folder) => [
  folder,
  docExamplesOf(folder).filter(({ language }) => language === 'js'),
]).filter(([, all]) => all.length > 0);

test.each(packages)('the examples in the doc comments of %s do what they say', async (folder, examples) => {
  const files = Object.fromEntries(examples.map(({ code }, i) => [`${i}.mjs`, code]));
  const cwd = scratchDirectory({ ...files, 'runner.mjs': runnerFor(examples.length) });
  installWorkspace(cwd);
  const env =
    folder === 'factom-datastore' ? { FACTOMD_URL: (await MockNode.start()).url, STOWAGE_KEY: KEY.es } : {};
  const { status, stdout, stderr } = await run(process.execPath, ['runner.mjs'], { cwd, env });
  expect([status, stderr]).toEqual([0, '']);
  const outputs = stdout.split('\f\n');
  const failures = examples.flatMap(({ place, code }, i) => {
    try {
      if (outputs[i].includes('\0')) throw new Error('it threw');
      expectPrinted(code, outputs[i]);
      return [];
    } catch {
      return [`${place} printed: ${outputs[i]}`];
    }
  });
  expect(failures).toEqual([]);
});
