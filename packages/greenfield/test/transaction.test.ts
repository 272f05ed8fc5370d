import { fileURLToPath } from 'node:url';
import { hex, run, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { signTransaction } from '../src/adapters/signer.ts';
import { createBucket, createObject, removeObject } from '../src/format/messages.ts';
import { encodeTransaction, toTypedData } from '../src/format/transaction.ts';
import { createSigner } from '../src/index.ts';
import { addressOf, keyOf } from './support/story.ts';

test('our signed transactions are the same bytes as those of @bnb-chain/greenfield-js-sdk', async () => {
  const [key, owner, provider] = [keyOf('alice'), addressOf('alice'), addressOf('bob')];
  const checksums = Array.from({ length: 7 }, (_, i) => seededBytes(32, i));
  const object = { name: 'é "x" 🙂.bundle', size: 2 ** 35 - 1, checksums, visibility: 'public' };
  const account = { accountNumber: 123_456, sequence: 300 };
  const oracle = fileURLToPath(new URL('support/sdk-oracle.cjs', import.meta.url));
  const given = { key, owner, provider, ...object, checksums: checksums.map(hex), ...account };
  const theirs = await run(process.execPath, [oracle, JSON.stringify(given)]);

  const signer = createSigner(key);
  const ours = [
    [
      createBucket(owner, 'demo', { provider, family: 7, readQuota: object.size }),
      createObject(owner, 'demo', object),
    ],
    [removeObject('cancel', owner, 'demo', object.name)],
    [removeObject('delete', owner, 'demo', object.name)],
  ].map(async (messages) => {
    const transaction = {
      chainNumber: 1017,
      payer: owner,
      ...account,
      gas: 3600,
      fee: 18n * 10n ** 12n,
      messages,
    };
    const { signature, publicKey } = await signTransaction(signer, toTypedData(transaction), undefined);
    return hex(encodeTransaction(transaction, signature, publicKey));
  });
  expect(theirs.stdout.trim().split('\n'), theirs.stderr).toEqual(await Promise.all(ours));
}, 60_000);
