import { scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { stowage } from './support/command.ts';

const HASH = 'ab'.repeat(32);

test('an identifier is read from the argument', async () => {
  const { json } = await stowage(['inspect', `ckbfs://${HASH}i3`, '--json']);
  expect(json).toEqual({ kind: 'ckbfs-uri', txHash: HASH, index: 3 });
});

test('a Factom archive, whose metadata cannot drive the terminal', async () => {
  const cwd = scratchDirectory({ file: 'some content' });
  const { json } = await stowage(
    ['factom', 'pack', 'file', '--metadata', '"\u009b2J"', '-o', 'out', '--json'],
    { cwd },
  );
  const { stdout } = await stowage(['inspect', 'out'], { cwd });
  expect(stdout).toMatch(new RegExp(`^chainId +${json.chainId}$`, 'm'));
  expect(stdout).toMatch(/^metadataJson +"\\u009b2J"/m);
  expect(stdout).toContain('Next: stowage factom verify FILE');
});

test('a key is not recognised, nor quoted', async () => {
  const { status, stderr } = await stowage(['inspect', '-'], { stdin: HASH });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^stowage: this is not a deal[^\d]+\[UNRECOGNISED\]\n$/),
  ]);
});
