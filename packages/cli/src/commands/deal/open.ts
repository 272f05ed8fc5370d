/** Opens the deal that an argument names: a file, stdin, a URL, or a piece on a provider's gateway. @module */
import type { ReadDealOptions } from '@x/data-segment';
import type { ByteSource } from '@x/primitives';
import type { Context } from '../../shell/command.ts';
import { isUrl, withSource } from '../../shell/input.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';
import { parseReference } from './piece-arguments.ts';

export interface OpenFlags {
  /** The deal's padded size. */
  readonly size?: number | undefined;
  readonly timeout?: number | undefined;
}

export interface DealFlags extends OpenFlags, HashFlags, Pick<ReadDealOptions, 'maxSize'> {
  /** The CID to check the deal against. */
  readonly deal?: string | undefined;
}

const GATEWAY_PATH = /\/piece\/((?:baga|bafkzcib)[a-z2-7]+)$/;

/** Keeps the deal open while `use` runs. */
export async function openDeal<T>(
  argument: string,
  { size, timeout }: OpenFlags,
  use: (source: ByteSource) => Promise<T>,
): Promise<T> {
  const url = isUrl(argument) && URL.canParse(argument) ? new URL(argument) : undefined;
  const match = url && GATEWAY_PATH.exec(url.pathname);
  if (!url || !match) return withSource(argument, { timeout }, use);
  url.pathname = url.pathname.slice(0, match.index);
  const { openProviderDeal } = await import('@x/data-segment/http');
  return use(await openProviderDeal(url, parseReference(match[1] as string, size), { timeout }));
}

/** Opens a deal, and gives `read` the library options that the flags stand for. */
export function readDeal<T>(
  context: Context,
  argument: string,
  flags: DealFlags,
  read: (source: ByteSource, options: ReadDealOptions) => Promise<T>,
): Promise<T> {
  const { size, maxSize } = flags;
  const expected = flags.deal === undefined ? undefined : parseReference(flags.deal, size);
  return openDeal(argument, flags, (source) =>
    read(source, { ...hashOptions(context, flags), size, maxSize, expected }),
  );
}
