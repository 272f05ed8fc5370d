/**
 * CCC signers on a real node, whose VM runs their locks. `pnpm test:live` takes omnilock from the crate
 * ckb-sdk. That build knows only EVM wallets' older address, so to test their current one and BTC,
 * set STOWAGE_TEST_OMNILOCK to the path of a current build.
 * @module
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ccc } from '@ckb-ccc/core';
import { seededBytes } from '@x/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCccSigner } from '../../src/adapters/ccc/index.ts';
import {
  appendFile,
  deployCode,
  deployScripts,
  publishFile,
  quotePublish,
  transferFile,
} from '../../src/index.ts';
import { alice, bob, CKB, intercept, read, same } from '../support/chain.ts';
import { BtcWallet, cccClient, EvmWallet } from '../support/wallets.ts';
import { NODE, startDevChain, WHY_SKIPPED } from './dev-chain.ts';

const OMNILOCK = process.env.STOWAGE_TEST_OMNILOCK ?? join(NODE ?? '', '../../omnilock');
const omnilock = NODE && existsSync(OMNILOCK) ? readFileSync(OMNILOCK) : Buffer.of();
const KEY = seededBytes(32, 'alice');
/** Each with the position of its address among the wallet's, and text that an omnilock build for it contains. */
const WALLETS = [
  ['a private key', ccc.SignerCkbPrivateKey, 0, ''],
  ['an EVM wallet at its older address', EvmWallet, 1, 'Ethereum Signed Message'],
  ['an EVM wallet', EvmWallet, 0, 'CKB transaction'],
  ['a BTC wallet', BtcWallet, 0, 'Bitcoin Layer'],
];

describe.skipIf(!NODE)(`CCC signers on a real node ${WHY_SKIPPED}`, () => {
  const OmniLock = { codeHash: ccc.hashCkb(omnilock), hashType: 'data1', cellDeps: [] };
  let chain: Awaited<ReturnType<typeof startDevChain>>;
  let ownScripts: string;
  let wallets: ccc.Client;

  beforeAll(async () => {
    chain = await startDevChain({ funded: [alice.lock, bob.lock] });
    const node = chain.client();
    const [scripts, { programs }] = await chain.whileMining(
      Promise.all([
        deployScripts(node, { signer: alice }),
        deployCode(chain.client(), [omnilock], { signer: bob }),
      ]),
    );
    const { lockDeps } = await node.network();
    ownScripts = scripts.txHash;
    wallets = cccClient(chain.url, {
      Secp256k1Blake160: { cellDeps: lockDeps },
      OmniLock: { ...OmniLock, cellDeps: [...lockDeps, programs[0].cellDep] },
    });

    // The genesis block cannot fund a lock whose code it lacks, so CCC pays the omnilock addresses now.
    const outputs = [];
    for (const [, Wallet, i] of WALLETS.slice(1))
      outputs.push({
        lock: (await new Wallet(wallets, KEY).getAddressObjs())[i].script,
        capacity: 10_000n * CKB,
      });
    await chain.balance(bob.lock);
    const [payment, payer] = [
      ccc.Transaction.from({ outputs }),
      new ccc.SignerCkbPrivateKey(wallets, seededBytes(32, 'bob')),
    ];
    await payment.completeFeeBy(payer, 1000);
    await chain.whileMining(node.waitForCommit(await payer.sendTransaction(payment)));
  });
  afterAll(() => chain?.close());

  test.for(WALLETS)(
    '%s pays its quote, and owns the file',
    async ([, Wallet, position, needed], { skip }) => {
      skip(!omnilock.includes(needed), 'this needs a newer omnilock build in STOWAGE_TEST_OMNILOCK');
      const wallet = new Wallet(wallets, KEY);
      const signer = await createCccSigner(wallet, { address: (await wallet.getAddresses())[position] });
      const node = chain.client({ ownScripts });
      const content = seededBytes(100_000);
      const options = { signer, maxTransactionSize: 70_000, scripts: 'own' };
      const before = await chain.balance(signer.lock);

      // The lock really runs, and its signature covers the content.
      const forged = await intercept(node, (on) => publishFile(on, 'x', options));
      forged.witnesses[1] = forged.witnesses[1].replace(/78$/, '79');
      await expect(node.send(forged)).rejects.toThrow(/Inputs\[0\]\.Lock/);

      const { uri } = await chain.whileMining(publishFile(node, content, options));
      expect(before - (await chain.balance(signer.lock))).toBe(
        quotePublish({ size: content.length }, options).total,
      );
      await chain.whileMining(appendFile(node, uri, '', { signer: bob, owner: signer }));
      await chain.whileMining(transferFile(node, uri, bob.lock, options));
      const { owner, bytes } = await read(node, uri, { trustedHeaders: node });
      expect([owner, same(bytes, content)]).toEqual([bob.lock, true]);
    },
  );
});
