import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { openBundle, readEntry } from '@x/gf-bundle';
import { openRemoteSource } from '@x/gf-bundle/http';
import { coded, run, STOWAGE_BIN, scratchDirectory, seededBytes, stowage } from '@x/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Provider } from '../../src/adapters/provider.ts';
import { createSessionSigner, createSigner, planCancel, planDelete, planPublish } from '../../src/index.ts';
import { tellToMock } from '../support/setup.ts';
import { addressOf, findUnreal, keyOf, SEGMENT, tellStory, USERS, walletOf } from '../support/story.ts';
import { CHAIN_ID, Network, providerUrl, query, RPC, reasonToSkip, until } from './network.ts';

const skipped = reasonToSkip();
/** Each test pays from an account of its own, which owes no rent yet. */
const PAYERS = ['quote', 'command', 'killed', 'cut', 'browser', 'many', 'undo'];

const optionsOf = (name) => ({
  rpc: RPC,
  chainId: CHAIN_ID,
  bucket: name,
  createBucket: true,
  key: keyOf(name),
});
const flagsOf = (name) =>
  `--rpc ${RPC} --chain-id ${CHAIN_ID} --bucket ${name} --key-file key --yes`.split(' ');
const bundleOf = (name, size) => ({ name, files: [{ name: 'file', content: seededBytes(size, name) }] });

async function fundsOf(name) {
  const { bank_balance, stream_record } = await query(
    `/greenfield/payment/dynamic_balance/${addressOf(name)}`,
  );
  return { spent: 10n ** 18n - BigInt(bank_balance), prepaid: BigInt(stream_record.static_balance) };
}

async function transactionsOf(name) {
  return Number((await query(`/cosmos/auth/v1beta1/accounts/${addressOf(name)}`)).account.sequence);
}

/** Runs the last line that `bundle publish` printed, as a shell would. */
async function runPrinted({ stdout }, cwd) {
  const line = stdout.trim().split('\n').at(-1).replace('stowage', '"$0" "$1"');
  const result = await run('sh', ['-c', line, process.execPath, STOWAGE_BIN], { cwd });
  expect(result.status, result.stderr).toBe(0);
}

describe.skipIf(skipped)(
  `a real chain with seven providers${skipped ? ` (skipped: ${skipped})` : ''}`,
  () => {
    let network: Network;
    beforeAll(async () => {
      network = new Network();
      await network.launch({ ...USERS, ...Object.fromEntries(PAYERS.map((name) => [name, 10n ** 18n])) });
    }, 600_000);
    afterAll(() => network?.remove());

    // This comes first, because the mock counts ids from 1.
    test('the mock answers as the real servers do; STOWAGE_RECORD=1 saves their answers', async () => {
      const real = await tellStory({ rpc: RPC, chainId: CHAIN_ID, fetch });
      if (process.env.STOWAGE_RECORD) {
        const lines = real.exchanges.map((exchange) => JSON.stringify(exchange)).join(',\n');
        const text = `{"codes":${JSON.stringify(real.codes)},"exchanges":[\n${lines}\n]}\n`;
        writeFileSync(new URL('../fixtures/exchanges.json', import.meta.url), text);
      }
      const mocked = await tellToMock();
      expect(findUnreal(mocked.exchanges, real.exchanges)).toEqual([]);
      expect(mocked.codes).toEqual(real.codes);
    });

    test('the wallet loses exactly the quote, and after that only rent by the second', async () => {
      let spentBeforeUpload: bigint;
      async function watch(url, init) {
        if (init.method === 'PUT') spentBeforeUpload ??= (await fundsOf('quote')).spent;
        return fetch(url, init);
      }
      const plan = await planPublish(bundleOf('a', 3_000_000), { ...optionsOf('quote'), fetch: watch });
      await plan.publish();
      const { total, gasFee, readRent, lockedDays } = plan.quote;
      expect([spentBeforeUpload, lockedDays, readRent > 0n]).toEqual([total, 180, true]);
      const rentFor5Minutes = ((total - gasFee) * 300n) / 15_552_000n;
      expect((await fundsOf('quote')).spent - total).toBeLessThan(rentFor5Minutes);
    });

    test('the command publishes a folder and a private bundle, and what it prints gets them back', async () => {
      const data = seededBytes(3_000_000);
      const cwd = scratchDirectory({ 'site/data': data, 'site/é/b.txt': 'b', key: keyOf('command') });
      const publish = (...args) => stowage(['bundle', 'publish', ...args, ...flagsOf('command')], { cwd });
      await runPrinted(await publish('site', '--create-bucket'), cwd);
      expect(new Uint8Array(readFileSync(join(cwd, 'restored-site/data')))).toEqual(data);

      // That used up most of the read quota, so this must raise it.
      await stowage(['bundle', 'pack', 'site', '-o', "it's: 100%?.bundle"], { cwd });
      const printed = await publish("it's: 100%?.bundle", '--private');
      await runPrinted(printed, cwd);
      expect(readFileSync(join(cwd, "restored-it's: 100%?/é/b.txt"), 'utf8')).toBe('b');
      const url = `${providerUrl(2)}/command/${encodeURIComponent("it's: 100%?.bundle")}`;
      expect((await stowage(['bundle', 'list', url])).stderr).toContain('the object is private');
      expect((await stowage(['bundle', 'audit', "it's: 100%?.bundle", url], { cwd })).status).toBe(0);
    });

    test('a large upload that is killed goes on where it stopped, and is paid once', async () => {
      const data = seededBytes(5 * SEGMENT);
      const cwd = scratchDirectory({ 'large/data': data, key: keyOf('killed') });
      const args = ['bundle', 'publish', 'large', '--create-bucket', ...flagsOf('killed')];
      const provider = new Provider(providerUrl(2), 'killed', createSigner(keyOf('killed')).signRequest, {
        retries: 0,
      });
      const isHalfway = async () => (await provider.uploadedSize('large.bundle')) >= 2 * SEGMENT;
      const onSpawn = (child) => until('two segments', isHalfway, 25).finally(() => child.kill('SIGKILL'));
      expect((await stowage(args, { cwd, onSpawn })).signal).toBe('SIGKILL');
      expect(await provider.uploadedSize('large.bundle')).toBeLessThan(5 * SEGMENT);

      const resumed = await stowage(args, { cwd });
      expect(resumed.stdout, resumed.stderr).toContain('This run paid nothing');
      await runPrinted(resumed, cwd);
      expect(new Uint8Array(readFileSync(join(cwd, 'restored-large/data')))).toEqual(data);
      expect(await transactionsOf('killed')).toBe(1);
    });

    test('a part that is cut halfway is sent again, and one whose reply is lost is not', async () => {
      const offsets = [];
      async function faulty(url, init) {
        const offset = new URL(url).searchParams.get('offset');
        if (offset === null) return fetch(url, init);
        const isFirstTry = !offsets.includes(offset / SEGMENT);
        if (isFirstTry && offset / SEGMENT === 1) {
          const headers = { ...Object.fromEntries(init.headers), 'content-length': SEGMENT };
          const half = request(url, { method: 'POST', headers }).on('error', () => {});
          await new Promise((resolve) => half.write(init.body.subarray(0, SEGMENT / 2), resolve));
          half.destroy();
        } else {
          const reply = await fetch(url, init);
          // The provider may still be busy with the part before.
          if (!reply.ok) return reply;
        }
        offsets.push(offset / SEGMENT);
        throw new TypeError('fetch failed');
      }
      await (
        await planPublish(bundleOf('cut', 2 * SEGMENT + 5), { ...optionsOf('cut'), fetch: faulty })
      ).publish();
      expect(offsets).toEqual([0, 1, 1, 2]);
    });

    test('a wallet that signs no bare hash publishes a private bundle, and reads it', async () => {
      const signer = walletOf('browser');
      const options = { ...optionsOf('browser'), key: undefined, signer, visibility: 'private' };
      const { objects } = await (await planPublish(bundleOf('a', 100), options)).publish();
      const read = async (sign) =>
        readEntry(await openBundle(await openRemoteSource(objects[0].url, { sign })), 'file', () => {});
      expect((await read(createSessionSigner(signer))).verdict).toBe('verified');
      await expect(read(createSessionSigner(walletOf('bob')))).rejects.toThrow(coded('PROVIDER_ERROR'));
    });

    test('one transaction creates the most bundles that are allowed', async () => {
      const bundles = Array.from({ length: 50 }, (_, i) => bundleOf(`site.part-${i}.bundle`, 10));
      const { objects } = await (await planPublish(bundles, optionsOf('many'))).publish();
      expect([objects.length, await transactionsOf('many')]).toEqual([50, 1]);
    });

    test('cancelling turns the rent into credit that the next publish uses, and deleting refunds almost none', async () => {
      const options = optionsOf('undo');
      const noUpload = (url, init) =>
        init.method === 'PUT' ? new Response('', { status: 418 }) : fetch(url, init);
      const plan = await planPublish(bundleOf('a', 10), { ...options, fetch: noUpload });
      await expect(plan.publish()).rejects.toThrow(coded('HTTP_ERROR'));
      const { total, storageRent } = plan.quote;
      const cancel = await planCancel('a', options);
      await cancel.publish();
      const fee = cancel.quote.gasFee;
      expect(await fundsOf('undo')).toEqual({ spent: total + fee, prepaid: storageRent });

      await (await planPublish(bundleOf('a', 10), options)).publish();
      expect(await fundsOf('undo')).toEqual({ spent: total + 2n * fee, prepaid: 0n });
      await (await planDelete('a', options)).publish();
      expect((await fundsOf('undo')).prepaid).toBeLessThan(storageRent / 1000n);
      await expect(planDelete('a', options)).rejects.toThrow(coded('OBJECT_NOT_FOUND'));
    });
  },
);
