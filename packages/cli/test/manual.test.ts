import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';
import { exitStatusOf } from '../src/shell/exit.ts';

const read = (path: string) => readFileSync(join(WORKSPACE, path), 'utf8');
const filesIn = (folder: string, ending: string) =>
  readdirSync(join(WORKSPACE, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const packages = readdirSync(join(WORKSPACE, 'packages')).map((name) => `packages/${name}`);
const sources = packages.flatMap((folder) => filesIn(`${folder}/src`, '.ts'));
const isCodeList = (path) => /error-codes?\.ts$/.test(path);

test('docs/errors.md and KnownErrorCode have every code that is thrown, and no other', () => {
  const documented = read('docs/errors.md')
    .split(/^## /m)
    .filter((section) => /^.*: status \d/.test(section))
    .flatMap((section) =>
      [...section.matchAll(/`([A-Z_]{6,})`/g)].map(([, code]) => [code, Number(/\d/.exec(section))]),
    );
  expect(documented).toEqual(documented.map(([code]) => [code, exitStatusOf(code)]));

  const source = sources
    .filter((path) => !isCodeList(path))
    .map(read)
    .join('');
  const known = documented.map(([code]) => code);
  expect(known.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
  const thrown = [...source.matchAll(/(?:StowageError\(|code: |CODE = )\s*'([A-Z_]+)'/g)].map(
    ([, code]) => code,
  );
  expect(thrown.filter((code) => !known.includes(code) && !(code in constants.errno))).toEqual([]);
  const declared = sources.filter(isCodeList).flatMap((path) => read(path).match(/(?<=')[A-Z_]+(?=')/g));
  expect([...new Set(declared)].sort()).toEqual([...new Set(known)].sort());
});

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  ...filesIn('docs', '.md'),
  ...packages.map((folder) => `${folder}/README.md`),
];

test('every link in the manual leads somewhere', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^#)]*)(?:#([^)]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path);
        return (
          !existsSync(join(WORKSPACE, target)) ||
          (anchor !== undefined && !anchorsOf(target).includes(anchor))
        );
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
