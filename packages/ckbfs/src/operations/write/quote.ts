/** Prices that need no key. They are exact for a payer with the default lock and one cell that is large enough. @module */
import type { AbortOptions } from '@x/primitives';
import { defaultLock, isDefaultLock } from '../../format/ckb/default-lock.ts';
import { ZERO_HASH } from '../../format/hex.ts';
import { MAINNET, type Network, withOwnScripts } from '../../format/networks.ts';
import type { Quote } from '../../format/plan.ts';
import type { FileId } from '../../format/uri.ts';
import type { FileLookup } from '../chain.ts';
import { openStates } from '../read/states.ts';
import { Cursor } from './cursor.ts';
import type { Party } from './funding.ts';
import { createJob, type LayoutOptions, type Names, type ScriptOptions } from './job.ts';

type SizedFile = Names & { readonly size: number };

const ANYONE: Party = { lock: defaultLock(`0x${'00'.repeat(20)}`) };

/**
 * What publishing costs, offline.
 * @example
 * quotePublish({ size: 1_000_000, filename: 'a.png', contentType: 'image/png' }).transactions.length; // 2
 */
export function quotePublish(
  files: SizedFile | readonly SizedFile[],
  options: LayoutOptions & ScriptOptions & { readonly network?: Network | undefined } = {},
): Quote {
  // Prices are the same on every network, so an address may be from any.
  const network = options.network ?? { ...withOwnScripts(MAINNET, ZERO_HASH), name: 'local' };
  return new Cursor(
    createJob(network, {
      ...options,
      operation: 'publish',
      files: [files].flat(),
      payer: ANYONE,
      holder: ANYONE,
    }),
  ).quote();
}

/** What appending to a file, forking it or transferring it would cost. The owner is taken to pay. */
export async function quoteUpdate(
  lookup: FileLookup,
  uri: string | FileId,
  update:
    | ({ readonly operation: 'append' } & Pick<SizedFile, 'size'>)
    | ({ readonly operation: 'fork' } & SizedFile)
    | { readonly operation: 'transfer' },
  options: LayoutOptions & AbortOptions = {},
): Promise<Quote> {
  const states = await openStates(lookup, options);
  const from = await states.resolve(uri);
  const { lock } = from.cell.cellOutput;
  const payer = update.operation !== 'fork' && isDefaultLock(lock) ? { lock } : ANYONE;
  const file =
    update.operation === 'fork' ? update : { size: update.operation === 'append' ? update.size : 0 };
  return new Cursor(
    createJob(states.network, {
      ...options,
      operation: update.operation,
      files: [file],
      from,
      payer,
      holder: payer,
    }),
  ).quote();
}
