import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, hex, scratchDirectory, seededBytes, stowage } from '@x/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createFactomdClient } from '../../src/adapters/factomd.ts';
import { createSigner, formatAddress, publishStore, signCommit } from '../../src/index.ts';
import { MockNode } from '../support/mock-node.ts';
import { entryHash, handmadeStore, KEY, same } from '../support/stores.ts';
import { Factomd, reasonToSkip, until } from './factomd.ts';

const skipped = reasonToSkip();

describe.skipIf(skipped)(`a real factomd${skipped ? ` (skipped: ${skipped})` : ''}`, () => {
  let factomd: Factomd;
  beforeAll(async () => {
    factomd = new Factomd();
    await factomd.launch();
    await factomd.nextBlock();
    await factomd.buyCredits(KEY.ec, 20_000);
  });
  afterAll(() => factomd?.remove());

  const spending = async () => {
    const before = await factomd.balance(KEY.ec);
    return async () => before - (await factomd.balance(KEY.ec));
  };

  test.each([
    ['Follower', 'Leader'],
    ['Leader', 'Follower'],
  ])(
    '5 MB sent through the %s, killed and resumed, is paid once and read from the %s',
    async (writer, reader) => {
      const data = seededBytes(5_000_000, writer);
      const cwd = scratchDirectory({ data, key: KEY.es });
      const seconds = [];
      const factom = async (line, options?) => {
        const started = performance.now();
        const result = await stowage(['factom', ...line.split(' '), '--rpc', factomd.url, '--json'], {
          cwd,
          ...options,
        });
        seconds.push(((performance.now() - started) / 1000).toFixed(1));
        return result;
      };
      const publish = 'publish data --key-file key --yes --wait --batch-size 100';
      // 488 full blocks, one of 2,880 bytes, two index entries of 10 and 6 KiB, and the first entry.
      const price = 4880 + 3 + 16 + 11;
      const spent = await spending();
      await factomd.answerAs(writer);

      const onSpawn = (child) =>
        until('the second batch', async () => (await spent()) > 1200).finally(() => child.kill('SIGKILL'));
      expect((await factom(publish, { onSpawn })).signal).toBe('SIGKILL');
      // Commits that were on their way when the process died are charged by the time two blocks have closed.
      await factomd.nextBlock();
      await factomd.nextBlock();
      const spentBefore = await spent();
      expect(spentBefore).toBeLessThan(price);

      const chainId = hex(handmadeStore(data).chainId);
      const { json } = await factom(publish);
      expect(json).toMatchObject({
        chainId,
        status: 'published',
        entryCount: 492,
        credits: price,
        paid: price - spentBefore,
        confirmed: true,
      });
      expect(await spent()).toBe(price);

      await factomd.answerAs(reader);
      await factomd.nextBlock();
      expect((await factom(`get ${chainId} -o copy`)).json).toMatchObject({ verified: true });
      expect(same(readFileSync(join(cwd, 'copy')), data)).toBe(true);
      const republished = await factom(`republish ${chainId} --namespace b --key-file key --yes --wait`);
      expect([republished.json.paid, await spent()]).toEqual([11, price + 11]);
      await factomd.answerAs('Leader');
      console.log(
        `${writer}: ${json.entryCount} entries quoted at ${json.credits} credits. Paid ${spentBefore} in ${seconds[0]} s until the kill, and ${json.paid} in ${seconds[1]} s to resume. Read back in ${seconds[2]} s.`,
      );
    },
  );

  test('two runs that publish the same file at once share its price', async () => {
    const data = seededBytes(100_000, 4);
    const [client, spent] = [createFactomdClient(factomd.url), await spending()];
    const publish = (lag) =>
      publishStore(client, data, createSigner(KEY.es), {
        blockTimeout: 120_000,
        now: () => Date.now() - lag,
      });
    const [one, other] = await Promise.all([publish(0), publish(60_000)]);
    expect([one.paid + other.paid, await spent()]).toEqual([110, 110]);
  });

  test('a restart that loses the open block costs nothing, and the wait sends its entries again', async () => {
    const data = seededBytes(30_000, 1);
    const { chainId, entries } = handmadeStore(data);
    const client = createFactomdClient(factomd.url);
    await factomd.nextBlock();
    const spent = await spending();

    // The restart comes between two of the publisher's requests, so that the test sees the node as it loads.
    let [isDue, restarted, commits] = [false, undefined, 0];
    const restart = async () => {
      await factomd.kill();
      await factomd.launch();
      await expect(client.getBalance(KEY.ec)).rejects.toThrow(coded('NODE_SYNCING', /block 0 of/));
      expect(await factomd.balance(KEY.ec)).toBe(0);
      expect(await client.getStatus(entryHash(entries[2]), chainId)).toBe('unknown');
    };
    const node = {
      ...client,
      commit(...args) {
        commits++;
        return client.commit(...args);
      },
      async getReceipt(...args) {
        if (isDue) restarted ??= restart();
        await restarted;
        return client.getReceipt(...args);
      },
    };
    const result = await publishStore(node, data, createSigner(KEY.es), {
      blockTimeout: 120_000,
      onBlockProgress: () => {
        isDue = true;
      },
    });
    expect([result.confirmed, result.paid, await spent()]).toEqual([true, 42, 42]);
    expect(commits).toBeGreaterThanOrEqual(2 * entries.length);
    for (const entry of entries) {
      const { entrydata } = await factomd.call('ack', { hash: hex(entryHash(entry)), chainid: hex(chainId) });
      expect(entrydata.status).toBe('DBlockConfirmed');
    }
  });

  test('the mock treats held and redundant commits, and late reveals, as factomd does', async () => {
    const mock = new MockNode(0);
    const { first, chainId } = handmadeStore(seededBytes(10, 2));
    const signer = createSigner(seededBytes(32, 3));
    const address = formatAddress(signer.publicKey);
    const askMock = async (method, params) => {
      const body = JSON.stringify({ id: 1, method, params });
      return (await (await mock.answer(new Request(factomd.url, { method: 'POST', body }))).json()).result;
    };
    const send = async (method, params) =>
      expect(await askMock(method, params)).toEqual(await factomd.call(method, params));
    const commit = async () => {
      const { message } = await signCommit(first, signer, { timestamp: Date.now(), newChain: true });
      await send('commit-chain', { message: hex(message) });
    };
    const stateOf = async (ask) => {
      const ack = await ask('ack', { hash: hex(entryHash(first)), chainid: hex(chainId) });
      const { balance } = await ask('entry-credit-balance', { address });
      return `${ack.commitdata.status} ${ack.entrydata.status} ${balance} ${ack.committxid}`;
    };
    const expectBoth = async (pattern) => {
      const state = await stateOf(askMock);
      expect(state).toMatch(pattern);
      await until(state, async () => (await stateOf(factomd.call.bind(factomd))) === state);
    };

    await commit();
    await expectBoth(/^Unknown Unknown 0 $/);
    await factomd.buyCredits(address, 30);
    mock.addCredits(30, address).closeBlock();
    await expectBoth(/^DBlockConfirmed Unknown 19 \w{64}$/);
    await send('reveal-entry', { entry: hex(first) });
    await expectBoth(/^Unknown TransactionACK 19 $/);
    await commit();
    mock.closeBlock();
    await expectBoth(/^DBlockConfirmed DBlockConfirmed 19 \w{64}$/);
  });
});
