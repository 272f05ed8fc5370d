import { createFiles } from '@x/primitives/files';
import { coded, seededBytes } from '@x/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { compareOnDisk } from '../src/adapters/node/index.ts';
import { FORMATS } from '../src/formats/index.ts';
import { compareLayouts } from '../src/index.ts';

/** Large enough for two CKB transactions. */
const file = seededBytes(600_000);

// The command's test holds the figures from disk against the standards and a peer.
test('memory gives the same figures as disk, and tells of each step', async () => {
  const steps = new Set();
  const onProgress = ({ network, step }) => steps.add(`${network} ${step}`);
  expect(await compareLayouts(file, { onProgress })).toEqual(await compareOnDisk(file));
  expect([...steps]).toEqual(
    expect.arrayContaining(['Filecoin writing', 'Filecoin reading', 'DDRP reading']),
  );
});

test('bytes that do not come back as they were hashed are never reported as verified', async () => {
  const changing = file.slice();
  const onProgress = ({ step }) => step === 'hashing' && changing.fill(1);
  await expect(compareLayouts(changing, { onProgress })).rejects.toThrow(coded('HASH_MISMATCH'));
});

test.each([
  [2 ** 24, { verified: true, parts: 256 }],
  [2 ** 24 + 1, { verified: false, reason: { code: 'OUT_OF_BOUNDS' } }],
])("the blob's row for a file of %d bytes is %j", async (size, row) => {
  // The other four layouts take seconds at this size, so they only pass the file on.
  for (const other of FORMATS.flatMap(({ trial }) => trial ?? []).slice(0, -1)) {
    const run = vi.spyOn(other, 'layOut').mockImplementation(async ({ source }) => ({
      files: createFiles({
        items: [{ name: 'a', type: 'file' }],
        readAll: (_, write) => source.read(0, size).then(write),
      }),
    }));
    onTestFinished(() => run.mockRestore());
  }
  expect((await compareLayouts(seededBytes(size))).protocols.at(-1)).toMatchObject(row);
});
