/** Prices that need no key. They are exact for a payer with one cell that is large enough. @module */
import type { Script } from '@ckb-lumos/base';
import type { AbortOptions } from '@x/primitives';
import { parseAddress } from '../../format/ckb/address.ts';
import { defaultLock, isDefaultLock } from '../../format/ckb/default-lock.ts';
import { sameScript } from '../../format/ckb/transaction.ts';
import { ZERO_HASH } from '../../format/hex.ts';
import { codeDep, MAINNET, type Network, withOwnScripts } from '../../format/networks.ts';
import type { Quote } from '../../format/plan.ts';
import type { FileId } from '../../format/uri.ts';
import type { FileLookup } from '../chain.ts';
import { openStates } from '../read/states.ts';
import { Cursor } from './cursor.ts';
import { createJob, type LayoutOptions, type Names, type ScriptOptions } from './job.ts';
import { checkSignerInfo, type SignerInfo } from './signer.ts';

type SizedFile = Names & { readonly size: number };

/** Options of {@link quotePublish} and {@link quoteUpdate}. */
export interface QuoteOptions extends LayoutOptions {
  /**
   * Who will pay: a signer or an address. A longer lock than the default one locks more CKB, such as
   * 2 CKB more for omnilock. An address does not tell the size of its signature, so only a signer gives the exact fee.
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
  files: SizedFile | readonly SizedFile[],
  options: QuoteOptions & ScriptOptions & { readonly network?: Network | undefined } = {},
): Quote {
  // Prices are the same on every network, so an address may be from any.
  const network = options.network ?? { ...withOwnScripts(MAINNET, ZERO_HASH), name: 'local' };
  const payer = describeSigner(options.signer) ?? DEFAULT_PAYER;
  const request = { ...options, operation: 'publish', files: [files].flat(), payer, holder: payer } as const;
  return new Cursor(createJob(network, request)).quote();
}

/**
 * Works out what appending to a file, forking it or transferring it would cost. Without `signer`, the
 * file's owner is taken to pay for an append or a transfer.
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
    | ({ readonly operation: 'append' } & Pick<SizedFile, 'size'>)
    | ({ readonly operation: 'fork' } & SizedFile)
    | { readonly operation: 'transfer' },
  options: QuoteOptions & AbortOptions & { readonly owner?: SignerInfo | undefined } = {},
): Promise<Quote> {
  const { operation } = update;
  const states = await openStates(lookup, options);
  const from = await states.resolve(uri);
  const { lock } = from.cell.cellOutput;
  const signer = describeSigner(options.signer);
  const owner = describeSigner(options.owner) ?? (sameScript(signer?.lock, lock) ? signer : undefined);
  const holder = operation === 'fork' ? (signer ?? DEFAULT_PAYER) : (owner ?? describeLock(lock));
  const file =
    update.operation === 'transfer' ? { size: 0 } : operation === 'fork' ? update : { size: update.size };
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
