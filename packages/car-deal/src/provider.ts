/** Gives a deal out as a storage provider does: as pieces, as IPFS blocks, and as one plain CAR. @module */
import type { GatewayOptions, Route } from '@x/gateway';
import { type RandomAccess, toByteSource } from '@x/primitives';
import { ipfsRoute } from './operations/serve/ipfs-route.ts';
import { pieceRoute } from './operations/serve/piece-route.ts';

export type { Cid } from '@x/data-segment';
export type { Route } from '@x/gateway';

export { type ExportedCar, exportCar } from './operations/read/export-car.ts';

/**
 * Answers `/piece/CID` for deals and their segments, and `/ipfs/CID` for the blocks in deals or plain CARs. Every
 * byte is first checked against the CID in the request. Other requests give `undefined`. As one of the `routes` of
 * @x/gateway, what it throws becomes a status. It reads nothing until it is asked.
 * @param options may have `onError`, which is told of the failures that are not thrown, such as one in a body.
 * @example
 * ```js
 * import { writeFolder } from '@x/car-deal';
 * import { createProviderRoute } from '@x/car-deal/provider';
 * import { createMemorySink } from '@x/primitives';
 *
 * const deal = createMemorySink();
 * const { root } = await writeFolder([{ name: 'a.txt', content: 'hello' }], deal);
 * const route = createProviderRoute(deal.blob());
 * const response = await route(new Request(`http://localhost/ipfs/${root}/a.txt?format=raw`));
 * console.log(await response?.text()); // hello
 * ```
 */
export function createProviderRoute(
  deals: RandomAccess | readonly RandomAccess[],
  { onError }: Pick<GatewayOptions, 'onError'> = {},
): Route {
  const sources = [deals].flat().map(toByteSource);
  const pieces = pieceRoute(sources, onError);
  const blocks = ipfsRoute(sources, onError);
  return async (request, download) => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;
    return (await pieces(request, download)) ?? blocks(request, download);
  };
}
