import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rangeHandler, scratchDirectory, seededBytes, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { stowage } from './support/command.ts';

function setUp() {
  const cwd = scratchDirectory({ 'in/a': seededBytes(3800, 'a'), 'in/b': seededBytes(3800, 'b') });
  const deal = (line, options) => stowage(['deal', ...line.split(' '), '--json'], { cwd, ...options });
  return { cwd, deal };
}

test("a provider's URL is a base, and a deal that it lacks is stored again with a warning", async () => {
  const { cwd, deal } = setUp();
  const { deals, lastDeal } = (await deal('build in --car --split 8KiB -o v1')).json;
  const { url } = await serve((request, response, ...rest) => {
    const found = deals.slice(1).find(({ cidV1 }) => request.url.endsWith(cidV1));
    if (found === undefined) return response.writeHead(404).end();
    return rangeHandler(readFileSync(join(cwd, found.path)))(request, response, ...rest);
  });
  const { json, stderr } = await deal(`build in --car --base ${url}/piece/${lastDeal} -o v2`);
  expect(json).toMatchObject({ version: 2, sharedBytes: 3800, resumed: 0 });
  expect(stderr).toMatch(/the base lacks 1 of its 3 deals \(1\)/);
  const restored = await deal(`restore v1/2-of-3.deal v2 -o out --deal ${json.lastDeal}`);
  expect(restored.json).toMatchObject({ verifiedAgainst: 'deal', fileCount: 2 });
});

test('earlier versions are found beside the base, by their CIDs and not by their names', async () => {
  const { cwd, deal } = setUp();
  writeFileSync(join(cwd, 'in/b'), seededBytes(3800, 'decoy'));
  await deal('build in --car -o a.deal');
  writeFileSync(join(cwd, 'in/b'), seededBytes(3800, 'b'));
  await deal('build in --car -o first');
  for (const [base, output] of [
    ['first', 'v2'],
    ['v2', 'v3'],
  ]) {
    writeFileSync(join(cwd, 'in', output), output);
    await deal(`build in --car --base ${base} -o ${output}`);
  }
  const { json, stderr } = await deal('plan in --car --base v3');
  expect([json.version, json.deals]).toEqual([3, []]);
  expect(stderr).toMatch(/builds on 3 deals beside it, such as first;/);
});

test('a base inside the folder is not stored in it, and --force never removes its deals', async () => {
  const { cwd, deal } = setUp();
  await deal('build in --car --split 8KiB -o in/archive');
  writeFileSync(join(cwd, 'in/c'), 'new');
  const { json } = await deal('build in --car --base in/archive -o in/archive --force');
  expect([json.fileCount, readdirSync(join(cwd, 'in/archive')).length]).toEqual([3, 5]);
});

test('the file that a killed build of one deal left is removed by the next', async () => {
  const { cwd, deal } = setUp();
  await deal('build in --car -o in.deal', { onOutput: (child) => child.kill('SIGKILL') });
  expect(readdirSync(cwd)).toEqual([expect.stringMatching(/\.partial$/), 'in']);
  await deal('build in --car -o in.deal');
  expect(readdirSync(cwd)).toEqual(['in', 'in.deal']);
});
