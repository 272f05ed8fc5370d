import { blockchain } from '@ckb-lumos/base';
import { seededBytes } from '@x/testing';
import { onTestFinished } from 'vitest';
import { createLedger } from '../../src/adapters/ledger/index.ts';
import { serveLedger } from '../../src/adapters/node/index.ts';
import { createRpcClient } from '../../src/adapters/rpc/index.ts';
import { lockWitness, signingMessage } from '../../src/format/ckb/default-lock.ts';
import { cellsOf } from '../../src/format/ckb/transaction.ts';
import { fromHex, toHex } from '../../src/format/hex.ts';
import { createSigner, decodeCellData, encodeCellData, readFile, transactionHash } from '../../src/index.ts';
import { AttemptLog } from '../../src/operations/payment/journal.ts';

export const CKB = 100_000_000n;
export const alice = createSigner(seededBytes(32, 'alice'));
export const bob = createSigner(seededBytes(32, 'bob'));
/** Makes files of a few kilobytes span several transactions and witnesses. */
export const SMALL = { maxTransactionSize: 6000, chunkSize: 1000 };

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** Compares large contents quickly, and without printing them. */
export const same = (a, b) => Buffer.compare(a, b) === 0;

export async function read(lookup, uri, options = {}) {
  const chunks = [];
  const result = await readFile(lookup, uri, (chunk) => chunks.push(chunk), options);
  return { ...result, bytes: Buffer.concat(chunks) };
}

export async function transactionOf(chain, txHash) {
  return (await chain.transaction(txHash)).transaction;
}

export async function cellAt(chain, { txHash, index }) {
  return cellsOf(await transactionOf(chain, txHash), txHash)[Number(index)];
}

export async function balance(chain, lock) {
  let total = 0n;
  for await (const { cellOutput } of chain.plainCells(lock)) total += BigInt(cellOutput.capacity);
  return total;
}

/** The next transaction that `write` would send. */
export async function intercept(chain, write) {
  let caught: unknown;
  const send = (transaction) => {
    caught = transaction;
    throw new Error('intercepted');
  };
  await write({ ...chain, send }).catch((error) => {
    if (caught === undefined) throw error;
  });
  return structuredClone(caught);
}

/** Changes the first output's data. */
export function editCell(transaction, edit, version = 2) {
  const data = decodeCellData(fromHex(transaction.outputsData[0]), version);
  transaction.outputsData[0] = toHex(encodeCellData({ ...data, ...edit(data) }, version));
}

/** Signs again after an edit, for inputs that all have the signer's lock. */
export async function resign(transaction, signer) {
  transaction.witnesses[0] = toHex(blockchain.WitnessArgs.pack({ lock: new Uint8Array(65) }));
  const message = signingMessage(transaction, transactionHash(transaction), [...transaction.inputs.keys()]);
  transaction.witnesses[0] = lockWitness(await signer.sign(message));
  return transaction;
}

export function memoryJournal() {
  const journal = {
    text: undefined,
    load: () => journal.text,
    save: (text) => Object.assign(journal, { text }),
  };
  return journal;
}

export async function loadJournal(saved) {
  const log = new AttemptLog({ load: () => saved });
  await log.load();
  return log;
}

export async function servedLedger(behaviour = {}, options = {}) {
  const ledger = createLedger();
  const { url, close } = await serveLedger(ledger, behaviour);
  onTestFinished(close);
  return {
    ledger,
    url,
    signer: ledger.signer,
    client: createRpcClient(url, { pollInterval: 1, ...options }),
  };
}
