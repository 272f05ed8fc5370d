import { readdirSync } from 'node:fs';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { withLock } from '../src/node/index.ts';

const nested = (outer, inner, directory = scratchDirectory()) =>
  withLock(directory, () => withLock(directory, async (lock) => lock, { scope: inner }), { scope: outer });

test('different scopes are held side by side, and know of each other', async () => {
  expect(await nested('a', 'b')).toEqual({ isOnlyHolder: false });
  expect(await withLock(scratchDirectory(), async (lock) => lock, { scope: 'a' })).toEqual({
    isOnlyHolder: true,
  });
});

test.each([
  ['a', 'a'],
  ['a', undefined],
  [undefined, 'a'],
])('a holder of scope %s excludes scope %s', async (outer, inner) => {
  await expect(nested(outer, inner)).rejects.toThrow(coded('LOCKED'));
});

test('a scoped claim has the form that earlier releases look for', async () => {
  const directory = scratchDirectory();
  const [claim] = await withLock(directory, async () => readdirSync(directory), { scope: 'a' });
  expect(claim).toMatch(/^\.lock-([0-9a-f]{8})-(\d+)-(\d*)-[0-9a-f-]{36}$/);
});
