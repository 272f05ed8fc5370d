import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeDeal } from '@x/data-segment';
import { run, scratchDirectory } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { startServer } from '../support/serve.ts';

const SUITE = process.env.STOWAGE_TEST_GATEWAY_CONFORMANCE;

function fixtures() {
  const top = join(dirname(SUITE), 'fixtures');
  const folder = join(top, 'trustless_gateway_car');
  const cars = readdirSync(folder).filter((name) => name.endsWith('.car'));
  return [join(top, 'gateway-raw-block.car'), ...cars.map((name) => join(folder, name))];
}

async function dealOfFixtures(cwd) {
  const chunks = [];
  await writeDeal(
    fixtures().map((path) => readFileSync(path)),
    (chunk) => chunks.push(chunk.slice()),
  );
  writeFileSync(join(cwd, 'deal'), Buffer.concat(chunks));
  return ['deal'];
}

describe.skipIf(!SUITE)('ipfs/gateway-conformance (run by "pnpm test:live gateway-conformance")', () => {
  test.each([
    ['plain CARs', fixtures],
    ['the segments of a deal', dealOfFixtures],
  ])('the trustless tests of blocks and CARs pass, with the fixtures as %s', async (_, sources) => {
    const cwd = scratchDirectory();
    const url = await startServer(await sources(cwd), cwd);
    const env = { GATEWAY_URL: url, GATEWAY_CONFORMANCE_HOME: dirname(SUITE) };
    const { status, stdout } = await run(SUITE, ['-test.v', '-test.run', 'TestTrustless(Car|Raw)'], {
      cwd,
      env,
    });
    // Each request is a subtest of the first level.
    const requests = stdout.match(/^ {4}--- \w+: .*/gm) ?? [];
    expect(requests.filter((line) => !line.includes('--- PASS'))).toEqual([]);
    expect(requests.length).toBeGreaterThanOrEqual(66);
    expect(status).toBe(0);
  });
});
