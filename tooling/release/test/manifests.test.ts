import { join } from 'node:path';
import { PUBLISHED, readJson, WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';

const root = readJson(join(WORKSPACE, 'package.json'));
const manifests = PUBLISHED.map((folder) => ({
  folder,
  ...readJson(join(WORKSPACE, 'packages', folder, 'package.json')),
}));
const isOurs = (name) => name.startsWith('@x/');

test.each(['dependencies', 'optionalDependencies'])('the root repeats all %s, for git installs', (kind) => {
  const needed = manifests
    .flatMap((manifest) => Object.entries(manifest[kind] ?? {}))
    .filter(([name]) => !isOurs(name));
  const asLines = (entries) => [...new Set(entries.map((entry) => entry.join(' ')))].sort();
  expect(asLines(Object.entries(root[kind]))).toEqual(asLines(needed));
});

test.each(manifests)('$name depends only on the layers under it', ({ folder, dependencies = {} }) => {
  const layerOf = (name) =>
    ({
      primitives: 0,
      abi: 1,
      merkle: 1,
      fr32: 1,
      gateway: 1,
      evm: 2,
      'car-deal': 4,
      greenfield: 4,
      pdp: 5,
      inspect: 6,
      cli: 7,
    })[name] ?? 3;
  const ours = Object.keys(dependencies).filter(isOurs);
  expect(ours.filter((name) => layerOf(name.split('/')[1]) >= layerOf(folder))).toEqual([]);
});

test('the command names the exact version of every package of ours that its bundle can hold', () => {
  const oursIn = ({ dependencies = {} }) => Object.keys(dependencies).filter(isOurs);
  const { dependencies } = manifests.find(({ folder }) => folder === 'cli');
  const reached = manifests.filter(({ name }) => name in dependencies).flatMap(oursIn);
  const loose = [...oursIn({ dependencies }), ...reached].filter(
    (name) => dependencies[name] !== 'workspace:*',
  );
  expect(loose).toEqual([]);
});
