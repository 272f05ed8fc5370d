/** Deals on a web server, or on a provider's piece gateway (FRC-0066). @module */
import type { ByteSource } from '@x/primitives';
import { type HttpSourceOptions, openHttpSource, parseHttpUrl } from '@x/primitives/http';
import { capacityOf, type PieceReference } from '../format/piece.ts';
import { pieceCidV1 } from '../format/piece-cid.ts';

export { type HttpSourceOptions, openHttpSource };

/**
 * Opens `<provider>/piece/<v1 CID>`. When the deal's size is known, nothing is sent yet: reading
 * then takes one range for the index and one for each piece.
 */
export async function openProviderDeal(
  provider: string | URL,
  deal: PieceReference,
  options: HttpSourceOptions = {},
): Promise<ByteSource> {
  const url = parseHttpUrl(provider);
  url.pathname = `${url.pathname.replace(/\/$/, '')}/piece/${pieceCidV1(deal)}`;
  return openHttpSource(url, {
    size: deal.size === undefined ? undefined : capacityOf(deal.size),
    ...options,
  });
}
