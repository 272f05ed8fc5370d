import { coded, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { compareOnDisk } from '../src/adapters/node/index.ts';
import { compareLayouts } from '../src/index.ts';

const file = seededBytes(30_000);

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
