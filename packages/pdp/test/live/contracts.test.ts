/** Set STOWAGE_TEST_RECORD=1 to save the exchanges to which the mock chain is held. @module */
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { checkPublication, createWalletSigner, planRemove } from '../../src/index.ts';
import * as act from '../support/actions.ts';
import { addressOf, CONTRACTS, callData, PAYER, PROVING_PERIOD } from '../support/evm.ts';
import { Network, NOWHERE } from '../support/network.ts';
import { essenceOf, saveRecording } from '../support/recording.ts';
import { SCENARIOS } from '../support/scenarios.ts';
import { startAnvil } from './anvil.ts';

const { STOWAGE_TEST_PDP: folder, STOWAGE_TEST_RECORD: isRecording } = process.env;

describe.skipIf(!folder)('the real contracts, whose compiled files STOWAGE_TEST_PDP must name', () => {
  const recording = {};
  let anvil: Awaited<ReturnType<typeof startAnvil>>;

  beforeAll(async () => {
    anvil = await startAnvil(NOWHERE);
  });
  beforeEach(() => anvil.reset());
  afterAll(() => {
    anvil?.stop();
    if (isRecording) saveRecording(recording);
  });

  test.each(Object.entries(SCENARIOS))('%s', async (name, run) => {
    const exchanges = [];
    let queue = Promise.resolve();
    // One at a time, so that the recording has the order in which the chain saw them.
    function answer(method, params) {
      queue = queue.then(async () => {
        const reply = await anvil.answer(method, params);
        exchanges.push([method, params, essenceOf(method, reply)]);
        return reply;
      });
      return queue;
    }
    await run(new Network(NOWHERE, { answer }));
    recording[name] = exchanges;
  });

  test("a wallet that signs and sends by itself publishes and removes: anvil's own account", async () => {
    const network = new Network(NOWHERE, anvil);
    const signer = await createWalletSigner({
      request: ({ method, params }) =>
        method === 'eth_requestAccounts' ? [PAYER] : network.chain.rpc(method, ...params),
    });
    const { identifier } = await act.publishFolder(network, { key: undefined, signer, providers: [1, 2] });
    act.fail(network, 2);
    await (await planRemove(identifier, { ...network.options, signer })).publish();
    expect((await network.money()).rate).toBe(0n);
  });

  test('status survives a deletion, after which version 3.5 reverts pieceChallengable', async () => {
    const network = new Network(NOWHERE, anvil);
    const { chain } = network;
    const { identifier, copies } = await act.publishFolder(network, { copies: 1 });
    const [{ provider, dataSet }] = copies;
    const challenge = await act.startProving(network, copies[0]);
    await act.scheduleDeletion(network, copies[0], 0n);
    await chain.mine(PROVING_PERIOD);
    const [version] = await chain.read(CONTRACTS.verifier, 'VERSION()', 'string');
    const asProvider = (data) => chain.send(addressOf(provider.id), CONTRACTS.verifier, data);
    if (version.startsWith('3.4')) {
      const next = challenge + BigInt(PROVING_PERIOD);
      await asProvider(callData('nextProvingPeriod(uint256,uint256,bytes)', dataSet, next, new Uint8Array()));
    } else {
      await asProvider(callData('processPieceDeletions(uint256,uint256)', dataSet, 1n));
      const asking = chain.read(
        CONTRACTS.verifier,
        'pieceChallengable(uint256,uint256)',
        'bool',
        dataSet,
        1n,
      );
      await expect(asking).rejects.toThrow('revert');
    }
    const { copies: checked, problems } = await checkPublication(identifier, network.options);
    expect(checked.map(({ status }) => status)).toEqual(['damaged']);
    expect(problems).not.toEqual([]);
  });
});
