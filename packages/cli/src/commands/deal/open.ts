/** Opens the deal that an argument names: a file, stdin, a URL, or a piece on a provider's gateway. @module */
import { type PieceReference, parsePiece, parsePieceCid } from '@x/data-segment';
import type { ByteSource } from '@x/primitives';
import { isUrl, withSource } from '../../shell/input.ts';

export interface OpenFlags {
  /** The deal's padded size. */
  readonly size?: number | undefined;
  readonly timeout?: number | undefined;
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

/** A CID from the command line, with the size from another flag if one was given. */
export function parseReference(cid: string, size: number | undefined): PieceReference {
  return size === undefined ? parsePieceCid(cid) : parsePiece(cid, size);
}
