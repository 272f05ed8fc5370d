import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { WORKSPACE } from '../src/index.ts';

/** Each source file's imports of other files in its package. */
function readImports() {
  const imports = new Map();
  for (const folder of readdirSync(join(WORKSPACE, 'packages'))) {
    const source = join(WORKSPACE, 'packages', folder, 'src');
    for (const name of readdirSync(source, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
      const path = join(source, name);
      const found = readFileSync(path, 'utf8').matchAll(
        /(?:^(?:im|ex)port [^;]*?from |import\()'(\.[^']+)'/gm,
      );
      imports.set(
        path,
        [...found].map(([, target]) => join(dirname(path), target)),
      );
    }
  }
  return imports;
}

test('no source file imports itself through others', () => {
  const imports = readImports();
  const visited = new Set();
  const circles = [];
  function visit(path, trail) {
    if (trail.includes(path))
      circles.push(trail.slice(trail.indexOf(path)).map((step) => relative(WORKSPACE, step)));
    if (visited.has(path)) return;
    visited.add(path);
    for (const target of imports.get(path) ?? []) visit(target, [...trail, path]);
  }
  for (const path of imports.keys()) visit(path, []);
  expect([...imports.values()].flat().length).toBeGreaterThan(1000);
  expect(circles).toEqual([]);
});
