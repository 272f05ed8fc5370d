/** Wallets through CCC. test/live/wallets.test.ts has a real node run their locks. @module */
import { ccc } from '@ckb-ccc/core';
import { cccA } from '@ckb-ccc/core/advanced';
import { coded, seededBytes } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { createCccSigner } from '../src/adapters/ccc/index.ts';
import { transactionSize } from '../src/format/ckb/transaction.ts';
import { LOCAL } from '../src/format/local-network.ts';
import { codeDep } from '../src/format/networks.ts';
import {
  appendFile,
  buildPublish,
  forkFile,
  formatAddress,
  publishFile,
  quotePublish,
  quoteUpdate,
  transactionHash,
  transferFile,
} from '../src/index.ts';
import {
  alice,
  balance,
  bob,
  CKB,
  intercept,
  join,
  read,
  SMALL,
  same,
  servedLedger,
} from './support/chain.ts';
import { BtcWallet, cccClient, EvmWallet } from './support/wallets.ts';

const KEY = seededBytes(32, 'alice');
const content = seededBytes(9000);
const GROUP = { ...codeDep(`0x${'33'.repeat(32)}`, 0), depType: 'depGroup' };
const OMNI_DEPS = [GROUP, codeDep(`0x${'44'.repeat(32)}`, 1)];

async function start() {
  const served = await servedLedger();
  const scripts = { Secp256k1Blake160: { cellDeps: LOCAL.lockDeps }, OmniLock: { cellDeps: OMNI_DEPS } };
  return { ...served, wallets: cccClient(served.url, scripts) };
}

async function built(ledger, signer, options = {}) {
  await ledger.fund(signer.lock, 10_000n * CKB);
  const transactions = [];
  for await (const transaction of buildPublish(ledger, [{ content }], { signer, ...options }))
    transactions.push(transaction);
  return transactions;
}

/** Follows @ckb-ccc/joy-id 1.0.32 with a subkey. Its pop-up is replaced by a signature of 300 bytes. */
class JoyIdWallet extends ccc.SignerCkbPublicKey {
  static COTA = codeDep(`0x${'55'.repeat(32)}`, 2);
  get signType() {
    return ccc.SignerSignType.JoyId;
  }
  async getRecommendedAddressObj() {
    return ccc.Address.fromKnownScript(this.client, ccc.KnownScript.JoyId, `0x0001${'77'.repeat(20)}`);
  }
  async prepareTransaction(like) {
    const transaction = ccc.Transaction.from(like);
    transaction.addCellDeps(JoyIdWallet.COTA, GROUP);
    transaction.setWitnessArgsAt(
      0,
      ccc.WitnessArgs.from({ lock: new Uint8Array(1000), outputType: '0xc07a' }),
    );
    return transaction;
  }
  async signOnlyTransaction(like) {
    const transaction = ccc.Transaction.from(like);
    transaction.setWitnessArgsAt(
      0,
      ccc.WitnessArgs.from({ ...transaction.getWitnessArgsAt(0), lock: seededBytes(300) }),
    );
    return transaction;
  }
}

test("CCC's private key signer pays and owns, and signs exactly as ours does", async () => {
  const { ledger, client, wallets } = await start();
  const signer = await createCccSigner(new ccc.SignerCkbPrivateKey(wallets, KEY));
  // The second transaction's parent has not been sent, so CCC could not look its inputs up.
  const transactions = await built(ledger, signer, SMALL);
  for await (const own of buildPublish(ledger, [{ content }], { ...SMALL, signer: alice }))
    expect(transactions.shift()).toEqual(own);
  const { uri } = await publishFile(client, content, { ...SMALL, signer });
  await appendFile(client, uri, 'more', { signer: ledger.signer, owner: signer });
  const { owner } = await transferFile(client, uri, bob.lock, {
    signer: { ...signer, signWitness: undefined },
  });
  expect([owner, same((await read(client, uri)).bytes, join(content, 'more'))]).toEqual([bob.lock, true]);
});

test.each([
  ['EVM', EvmWallet],
  ['BTC', BtcWallet],
])('an %s wallet signs under omnilock, whose quote locks 2 CKB more', async (_, Wallet) => {
  const { ledger, wallets } = await start();
  const signer = await createCccSigner(new Wallet(wallets, KEY));
  const confirm = vi.fn();
  const transactions = await built(ledger, signer, { ...SMALL, confirm });
  const quote = quotePublish({ size: content.length }, { ...SMALL, signer });
  expect([signer.cellDeps, quote]).toEqual([OMNI_DEPS, confirm.mock.lastCall[0]]);
  expect(transactions.map(transactionSize)).toEqual(quote.transactions.map(({ size }) => size));
  expect(ccc.WitnessArgs.fromBytes(transactions[1].witnesses[0]).lock).toMatch(
    /^0x55000000(?:\w{32})(?!0{130})\w{130}$/,
  );
  const locked = (options) => quotePublish({ size: 1 }, options).locked;
  expect([locked({ signer }), locked({ signer: formatAddress(signer.lock, 'ckb') })]).toEqual(
    Array(2).fill(locked({}) + 2n * CKB),
  );
  const { uri } = await publishFile(ledger, 'x', { to: signer.lock });
  expect((await quoteUpdate(ledger, uri, { operation: 'append', size: 1 })).locked).toBe(64n * CKB);
});

test('JoyID gets small transactions, its own dep first, and room for 1,000 bytes and its outputType', async () => {
  const { ledger, wallets } = await start();
  const signer = await createCccSigner(new JoyIdWallet(wallets, new Uint8Array(33)));
  const [transaction] = await built(ledger, signer);
  expect(ccc.WitnessArgs.fromBytes(transaction.witnesses[0])).toMatchObject({
    lock: ccc.hexFrom(seededBytes(300)),
    outputType: '0xc07a',
  });
  expect(quotePublish({ size: content.length }, { signer }).fee).toBe(
    BigInt(transactionSize(transaction) + 700),
  );
  const sizes = quotePublish({ size: 50_000 }, { signer }).transactions.map(({ size }) => size);
  expect([sizes.length, Math.max(...sizes) <= 16_000]).toEqual([4, true]);

  const origin = await publishFile(ledger, 'origin');
  const fork = await intercept(ledger, (chain) => forkFile(chain, origin.uri, 'x', { signer }));
  expect(fork.cellDeps.slice(0, 3)).toEqual([JoyIdWallet.COTA, codeDep(origin.transactions[0], 0), GROUP]);
});

test.each([
  [/changed the transaction/, (transaction) => transaction.addCellDeps(GROUP)],
  [/changed the transaction/, (transaction) => transaction.witnesses.splice(1, 1, '0x00')],
  [
    /unsigned/,
    (transaction) => transaction.setWitnessArgsAt(0, ccc.WitnessArgs.from({ lock: new Uint8Array(65) })),
  ],
  [
    /fee covers only the 85/,
    (transaction) => transaction.setWitnessArgsAt(0, ccc.WitnessArgs.from({ lock: seededBytes(66) })),
  ],
])('nothing is sent for a wallet that misbehaves: %s', async (message, spoil) => {
  const { ledger, wallets } = await start();
  await ledger.fund(alice.lock, 1000n * CKB);
  const wallet = new ccc.SignerCkbPrivateKey(wallets, KEY);
  const signer = await createCccSigner(wallet);
  wallet.signOnlyTransaction = async (like) => {
    const transaction = await ccc.SignerCkbPrivateKey.prototype.signOnlyTransaction.call(wallet, like);
    spoil(transaction);
    return transaction;
  };
  await expect(publishFile(ledger, 'x', { signer })).rejects.toThrow(coded('INVALID_ARGUMENT', message));
  expect(await balance(ledger, alice.lock)).toBe(1000n * CKB);
});

// @ckb-ccc/rei 1.0.32 returns its extension's reply as it is, and a message between windows carries no class.
test.each([
  ["CCC's field names", (signed) => JSON.parse(ccc.stringify(signed))],
  ['bigints', (signed) => structuredClone(signed)],
  [
    "the node's field names",
    (signed) => JSON.parse(JSON.stringify(cccA.JsonRpcTransformers.transactionFrom(signed))),
  ],
])('a wallet may return plain data with %s, which is checked all the same', async (_, toData) => {
  const { ledger, wallets } = await start();
  await ledger.fund(alice.lock, 1000n * CKB);
  const [wallet, extension] = [0, 1].map(() => new ccc.SignerCkbPrivateKey(wallets, KEY));
  const signer = await createCccSigner(wallet);
  wallet.signOnlyTransaction = async (like) => toData(await extension.signOnlyTransaction(like));
  const { uri } = await publishFile(ledger, 'plain', { signer });
  expect(`${(await read(ledger, uri)).bytes}`).toBe('plain');

  wallet.signOnlyTransaction = async (like) =>
    toData(await extension.signOnlyTransaction({ ...like, cellDeps: [GROUP] }));
  await expect(publishFile(ledger, 'x', { signer })).rejects.toThrow(coded('INVALID_ARGUMENT', /changed/));
  wallet.signOnlyTransaction = async () => null;
  await expect(publishFile(ledger, 'x', { signer })).rejects.toThrow(coded('INVALID_ARGUMENT', /reply/));
});

test("another of the wallet's addresses can be chosen, but not a stranger's, and a watch-only wallet is refused", async () => {
  const { wallets } = await start();
  const wallet = new EvmWallet(wallets, KEY);
  const [, address] = await wallet.getAddresses();
  expect((await createCccSigner(wallet, { address })).lock.args).toBe(
    `0x01${(await wallet.getEvmAccount()).slice(2)}00`,
  );
  await expect(createCccSigner(wallet, { address: formatAddress(bob.lock, 'ckt') })).rejects.toThrow(
    coded('INVALID_ADDRESS'),
  );
  await expect(createCccSigner(new ccc.SignerCkbScriptReadonly(wallets, bob.lock))).rejects.toThrow(
    coded('INVALID_ARGUMENT', /cannot sign/),
  );
});

test("a signer of one's own may give CCC's deps as they are, and gets the cells that it signs for", async () => {
  const { ledger } = await start();
  const sign = vi.fn(ledger.signer.sign);
  const signer = { lock: ledger.signer.lock, cellDeps: LOCAL.lockDeps.map(ccc.CellDep.from), sign };
  await publishFile(ledger, content, { ...SMALL, signer });
  const [, transaction, inputs] = sign.mock.lastCall;
  expect(inputs.map(({ outPoint }) => outPoint)).toEqual(
    transaction.inputs.map(({ previousOutput }) => previousOutput),
  );
  expect(transaction.cellDeps[0]).toEqual(LOCAL.lockDeps[0]);
});

test("CCC's client reads the served ledger, and pays on it", async () => {
  const { ledger, wallets: client } = await start();
  await ledger.fund(alice.lock, 1000n * CKB);
  const { transactions } = await publishFile(ledger, 'x');
  const { transaction, status } = await client.getTransaction(transactions[0]);
  expect([transaction.hash(), status]).toEqual([transactions[0], 'committed']);
  expect((await client.findSingletonCellByType(transaction.outputs[0].type, true)).outputData).toBe(
    transaction.outputsData[0],
  );
  expect([
    await client.getFeeRate(),
    await client.getTip(),
    await client.getBalanceSingle(alice.lock),
  ]).toEqual([1000n, 2n, 1000n * CKB]);
  expect((await client.getTipHeader()).parentHash).toBe((await client.getHeaderByNumber(1)).hash);

  const wallet = new ccc.SignerCkbPrivateKey(client, KEY);
  const payment = ccc.Transaction.from({ outputs: [{ lock: bob.lock, capacity: 100n * CKB }] });
  await payment.completeInputsByCapacity(wallet);
  await payment.completeFeeBy(wallet);
  await wallet.sendTransaction(payment);
  const typed = await intercept(ledger, (chain) => publishFile(chain, 'y'));
  expect([await balance(ledger, bob.lock), await client.sendTransaction(typed)]).toEqual([
    100n * CKB,
    transactionHash(typed),
  ]);
});
