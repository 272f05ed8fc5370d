/** Every example compiles as it stands when it is pasted into a strict TypeScript project. @module */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  codeBlocksOf,
  docExamplesOf,
  installWorkspace,
  PUBLISHED,
  run,
  scratchDirectory,
  WORKSPACE,
} from '@x/testing';
import { expect, test } from 'vitest';

const guides = readdirSync(join(WORKSPACE, 'docs')).filter((name) => name.endsWith('.md'));
const pages = [
  'README.md',
  ...guides.map((name) => `docs/${name}`),
  ...PUBLISHED.map((folder) => `packages/${folder}/README.md`),
];
const examples = [...pages.flatMap(codeBlocksOf), ...PUBLISHED.flatMap(docExamplesOf)];
const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: 'nodenext',
  target: 'es2023',
  types: ['node'],
  typeRoots: [join(WORKSPACE, 'node_modules/@types')],
};

test.each([
  ['5.7', 'tooling/consumers/node_modules/typescript-oldest/bin/tsc'],
  ['5.9', 'tooling/consumers/node_modules/typescript-5/bin/tsc'],
  ['7', 'node_modules/typescript/bin/tsc'],
])('the examples in the manual and in doc comments compile on TypeScript %s', async (_, compiler) => {
  const planted = {
    place: 'planted:1',
    code: "import { unpaddedSize } from '@x/fr32';\nunpaddedSize('128');",
  };
  const all = [planted, ...examples];
  const cwd = scratchDirectory({
    ...Object.fromEntries(all.map(({ code }, i) => [`${i}.mts`, code])),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  installWorkspace(cwd);
  const { stdout } = await run(process.execPath, [join(WORKSPACE, compiler), '--pretty', 'false'], { cwd });
  const errors = stdout
    .replace(/^(\d+)\.mts\((\d+),\d+\)/gm, (_, i, line) =>
      all[i].place.replace(/\d+$/, (start) => `${Number(start) + Number(line) - 1}`),
    )
    .trim();
  expect(errors).toMatch(/^planted:2: error TS2345[^\n]*$/);
});
