import { checkFaults, hex } from '@x/testing';
import { expect, test } from 'vitest';
import { createServiceClient } from '../src/adapters/service/index.ts';
import { pack } from './support/bundles.ts';
import { Service } from './support/service.ts';

// Signing is tested elsewhere, and would take most of the time here.
const signer = { signMessage: () => new Uint8Array(65) };
const clientOf = ({ url, fetch, journal }) => createServiceClient(url, { signer, fetch, journal });
const start = () => new Service({ sealsInTime: true, checksSignatures: false });

function checkError({ message, details }) {
  expect(details).toMatchObject({ bucket: 'demo', upload: expect.stringMatching(/accepted|unknown/) });
  expect(message).toMatch(/accepted .*demo.*Run the same call again/);
}

test('a bundle with tags and an empty entry is stored once, whatever fails', async () => {
  const bundle = await pack([
    { name: 'index.html', content: 'page', tags: { version: '1' } },
    { name: '.nojekyll', content: '' },
  ]);
  const report = await checkFaults({
    start,
    async run(run) {
      const [client, { signal }] = [clientOf(run), run];
      await client.uploadBundle('demo', 'site', bundle, { signal });
      return (await client.waitUntilSealed('demo', 'site', { signal })).status;
    },
    outcome(service, status) {
      expect(hex(service.onChain.get('site'))).toBe(hex(bundle));
      return [status, [...service.onChain.keys()]];
    },
    checkError,
  });
  expect(report.interruptions).toBeGreaterThan(1);
});

test.each([
  ['closes after each file', 1],
  ['stays open', 1000],
])('objects are stored once, whatever fails, when the bundle %s', async (_, maxFiles) => {
  const files = [
    { name: 'a', content: 'one', tags: { version: '1' } },
    { name: 'b', content: 'two' },
  ];
  const report = await checkFaults({
    start: () => Object.assign(start(), { rule: { maxFiles, maxSize: 1000 } }),
    async run(run) {
      const [client, bundles] = [clientOf(run), []];
      for (const file of files) bundles.push(await client.uploadObject('demo', file, { signal: run.signal }));
      return bundles;
    },
    outcome: (service, bundles) => [bundles, service.accepted(), [...service.disk.values()].map(hex)],
    checkError,
  });
  expect(report.interruptions).toBeGreaterThan(1);
});
