import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { createMemorySink } from '@x/primitives';
import { run, scratchDirectory } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { listTree, restoreFolder } from '../../src/adapters/node/index.ts';
import { openFolder, writeFolder } from '../../src/index.ts';
import { exportCar } from '../../src/provider.ts';
import { describeTree, KUBO_LARGE_FILES, KUBO_TREES, projectTree, writeTree } from '../support/kubo-trees.ts';

const KUBO = process.env.STOWAGE_TEST_KUBO;
const profile = 'unixfs-v1-2025';
/** Kubo refuses to keep modes or times with raw leaves. */
const PRESERVE = ['--preserve-mode', '--preserve-mtime', '--raw-leaves=false'];

async function startKubo() {
  const cwd = scratchDirectory();
  const env = { IPFS_PATH: join(cwd, 'kubo'), IPFS_TELEMETRY: 'off' };
  async function ipfs(...args) {
    const result = await run(KUBO, ['--offline', ...args], { cwd, env });
    expect(result.status, result.stderr).toBe(0);
    return result;
  }
  const add = async (path, preserve) =>
    (await ipfs('add', '-rQ', '--hidden', ...(preserve ? PRESERVE : []), path)).stdout.trim();
  await ipfs('init', '--profile', `test,autoconf-off,${profile}`);
  return { cwd, ipfs, add };
}

describe.skipIf(!KUBO)('Kubo (run by "pnpm test:live kubo")', () => {
  test.each([...KUBO_TREES, ...KUBO_LARGE_FILES])(
    'gives our root, and the recorded one: $title',
    async ({ items, preserve, root }) => {
      const { add } = await startKubo();
      const path = writeTree(items());
      const ours = await writeFolder(await listTree(path, { preserve }), () => {}, { profile });
      expect([await add(path, preserve), String(ours.root)]).toEqual([root, root]);
    },
  );

  test('reads the modes, times, links and content that are preserved without the profile', async () => {
    const { cwd, ipfs } = await startKubo();
    const deal = createMemorySink();
    const { root } = await writeFolder(projectTree(), deal);
    await exportCar(deal.blob(), createWriteStream(join(cwd, 'tree.car')));
    await ipfs('dag', 'import', 'tree.car');
    await ipfs('get', String(root), '-o', 'out');
    expect(describeTree(join(cwd, 'out'))).toEqual(describeTree(writeTree(projectTree())));
  });

  test('writes a CAR from which we restore the modes, times and links', async () => {
    const { cwd, ipfs, add } = await startKubo();
    const source = writeTree(projectTree().filter(({ name }) => name !== 'bin/su'));
    const { stdoutBytes } = await ipfs('dag', 'export', await add(source, true));
    await restoreFolder(await openFolder(stdoutBytes), join(cwd, 'out'), { preserve: true });
    expect(describeTree(join(cwd, 'out'))).toEqual(describeTree(source));
  });
});
