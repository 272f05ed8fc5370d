import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratchDirectory, seededBytes, stowage } from '@x/testing';
import { describe, expect, test } from 'vitest';

const READERS = process.env.STOWAGE_TEST_GO_READERS;
const SIZES = [0, 1, 127, 128, 65_000, 1_040_384, 3_000_000];

async function buildDeal(order) {
  const cwd = scratchDirectory(Object.fromEntries(SIZES.map((size, i) => [`in/${i}`, seededBytes(size, i)])));
  const args = ['deal', 'build', 'in', '-o', 'deal', '--proofs', 'proofs', '--order', order, '--json'];
  return { cwd, plan: (await stowage(args, { cwd })).json };
}

describe.skipIf(!READERS)('go-data-segment (run by "pnpm test:live go")', () => {
  test.each(['keep', 'largest'])(
    'reads our deal in the order "%s", and verifies each proof',
    async (order) => {
      const { cwd, plan } = await buildDeal(order);
      const { cidV1, segments } = (await run(READERS, ['read-deal', 'deal'], { cwd })).json;
      expect(cidV1).toBe(plan.cidV1);
      expect(segments).toHaveLength(SIZES.length);
      for (const { slot, offset, size } of plan.pieces) {
        const { hashed } = segments[slot];
        expect(segments[slot]).toEqual({ indexed: hashed, hashed, offset, size });
        const verified = await run(READERS, ['verify-proof', `proofs/${slot}.cbor`, hashed, `${size}`], {
          cwd,
        });
        expect(verified.json).toEqual({ cidV1, size: plan.size });
      }
    },
  );

  test('verifies a proof in Go’s JSON, and refuses a proof with one bit changed', async () => {
    const { cwd, plan } = await buildDeal('keep');
    const { hashed, size } = (await run(READERS, ['read-deal', 'deal'], { cwd })).json.segments[4];
    const verify = (proof) => run(READERS, ['verify-proof', proof, hashed, `${size}`], { cwd });
    await stowage(['deal', 'prove', 'deal', '4', '--format', 'go-json', '-o', 'proof.json'], { cwd });
    expect((await verify('proof.json')).json.cidV1).toBe(plan.cidV1);

    const changed = readFileSync(join(cwd, 'proofs/4.cbor'));
    changed[changed.length - 2] ^= 1;
    writeFileSync(join(cwd, 'changed.cbor'), changed);
    expect(await verify('changed.cbor')).toMatchObject({ status: 1, stderr: expect.stringMatching(/match/) });
  });
});
