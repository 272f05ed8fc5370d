/** Prices a write without a key. A price is exact if one of the payer's cells covers all of it. @module */
import type { Script } from '@ckb-lumos/base';
import type { AbortOptions } from '@x/primitives';
import { parseAddress } from '../../format/ckb/address.ts';
import { defaultLock, isDefaultLock } from '../../format/ckb/default-lock.ts';
import { sameScript } from '../../format/ckb/transaction.ts';
import { ZERO_HASH } from '../../format/hex.ts';
import { codeDep, MAINNET, type Network, withOwnScripts } from '../../format/networks.ts';
import type { PlanQuote } from '../../format/plan.ts';
import type { FileId } from '../../format/uri.ts';
import type { FileLookup } from '../chain.ts';
import { checkSignerInfo, type SignerInfo } from '../payment/signer.ts';
import { openStates } from '../read/states.ts';
import { Cursor } from './cursor.ts';
import { describeInput, type FileInput, type Names } from './file-input.ts';
import { createJob, type LayoutOptions, type ScriptOptions } from './job.ts';

/** A file as the writers take it, or only its size and names. */
type QuotedFile = FileInput | File | (Names & { readonly name?: string | undefined; readonly size: number });

/** Options of {@link quotePublish} and {@link quoteUpdate}. */
export interface QuoteOptions extends LayoutOptions {
  /**
   * Who will pay: a signer or an address. A wallet's lock script can be longer than the default one, which
   * locks more CKB (2 CKB more for omnilock). Only a signer gives the exact fee, because an address does not
   * tell how long its signatures are.
   */
  readonly signer?: SignerInfo | string | undefined;
}

const DEFAULT_PAYER: SignerInfo = { lock: defaultLock(`0x${'00'.repeat(20)}`) };

/**
 * Works out what publishing costs, offline and from sizes and names alone.
 * @example
 * ```js
 * import { formatCkb, quotePublish } from '@x/ckbfs';
 *
 * const quote = quotePublish({ size: 1_000_000, filename: 'a.png', contentType: 'image/png' }, { version: 3 });
 * console.log(formatCkb(quote.locked), quote.transactions.length); // 176 CKB 5
 * ```
 */
export function quotePublish(
  files: QuotedFile | readonly QuotedFile[],
  options: QuoteOptions & ScriptOptions & { readonly network?: Network | undefined } = {},
): PlanQuote {
  // Prices are the same on every network, so an address may be from any.
  const network = options.network ?? { ...withOwnScripts(MAINNET, ZERO_HASH), name: 'local' };
  const payer = describeSigner(options.signer) ?? DEFAULT_PAYER;
  const sized = [files].flat().map((file) => describeInput(file as FileInput));
  const request = { ...options, operation: 'publish', files: sized, payer, holder: payer } as const;
  return new Cursor(createJob(network, request)).quote();
}

/**
 * Works out what appending to a file, forking it or transferring it would cost. Without `signer`, the
 * quote for an append or a transfer assumes that the file's owner pays.
 * @example
 * ```js
 * import { formatCkb, publishFile, quoteUpdate } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const { uri } = await publishFile(chain, 'Hello');
 * const quote = await quoteUpdate(chain, uri, { operation: 'append', size: 100 });
 * console.log(formatCkb(quote.locked)); // 64 CKB
 * ```
 */
export async function quoteUpdate(
  lookup: FileLookup,
  uri: string | FileId,
  update:
    | ({ readonly operation: 'append' | 'fork' } & Exclude<QuotedFile, File>)
    | { readonly operation: 'transfer' },
  options: QuoteOptions & AbortOptions & { readonly owner?: SignerInfo | undefined } = {},
): Promise<PlanQuote> {
  const { operation } = update;
  const states = await openStates(lookup, options);
  const from = await states.resolve(uri);
  const { lock } = from.cell.cellOutput;
  const signer = describeSigner(options.signer);
  const owner = describeSigner(options.owner) ?? (sameScript(signer?.lock, lock) ? signer : undefined);
  const holder = operation === 'fork' ? (signer ?? DEFAULT_PAYER) : (owner ?? describeLock(lock));
  const file = operation === 'transfer' ? { size: 0 } : describeInput(update as FileInput);
  const request = { ...options, operation, files: [file], from, payer: signer ?? holder, holder };
  return new Cursor(createJob(states.network, request)).quote();
}

function describeSigner(signer: SignerInfo | string | undefined): SignerInfo | undefined {
  if (signer === undefined) return undefined;
  const info = typeof signer === 'string' ? { lock: parseAddress(signer).lock } : checkSignerInfo(signer);
  return info.cellDeps === undefined ? { ...info, ...describeLock(info.lock) } : info;
}

/** Only the number of deps matters to a price, so an unknown lock gets a made-up one. */
function describeLock(lock: Script): SignerInfo {
  return isDefaultLock(lock) ? { lock } : { lock, cellDeps: [codeDep(ZERO_HASH, 2)] };
}
