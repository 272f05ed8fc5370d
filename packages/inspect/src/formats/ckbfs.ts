/** Files on Nervos CKB. @module */
import { publishFile, quotePublish } from '@x/ckbfs';
import { openFiles } from '@x/ckbfs/files';
import type { Files } from '@x/primitives';
import { mediaTypeOf } from '@x/primitives/media-type';
import { type Format, type OpenFilesOptions, refuseTrusted, requireRpc, type Trial } from './format.ts';

export const CKBFS: Format = {
  address: /^ckbfs:/i,
  openAddresses,
  trial: { protocol: 'ckbfs', network: 'Nervos CKB', partName: 'transaction', layOut },
};

async function openAddresses(uris: readonly string[], options: OpenFilesOptions): Promise<Files> {
  refuseTrusted(options, 'a CKBFS file');
  const chain =
    options.ledger ??
    (await import('@x/ckbfs/rpc')).createRpcClient(requireRpc(options, 'a CKBFS file'), options);
  return openFiles(chain, uris, { signal: options.signal });
}

async function layOut({ name, source, scratch, signal, onProgress }: Trial) {
  const names = { filename: name, contentType: mediaTypeOf(name) };
  const { transactions } = quotePublish({ size: source.size, ...names });
  const ledger = await scratch.createLedger();
  const { stateUri, fee, locked } = await publishFile(ledger, source, { ...names, signal, onProgress });
  return {
    files: await openFiles(ledger, stateUri, { trustedHeaders: ledger, signal }),
    // The TypeID would not do, because on a new ledger it is the same for every file.
    id: stateUri,
    parts: transactions.length,
    storedSize: transactions.reduce((sum, { size }) => sum + size, 0),
    cost: { amount: fee + locked, unit: 'shannon' },
  };
}
