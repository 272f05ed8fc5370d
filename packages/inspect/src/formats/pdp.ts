/** Folders that are published on Filecoin. @module */
import { withProviderRoute } from './deal.ts';
import { type Format, onlyOne, refuseTrusted, requireRpc } from './format.ts';

export const PDP: Format = {
  address: /^pdp:/i,
  async openAddresses(identifiers, options) {
    refuseTrusted(options, 'a pdp:// identifier, which names its own CID,');
    const rpc = requireRpc(options, 'a pdp:// identifier');
    const { openFiles } = await import('@x/pdp/files');
    const files = await openFiles(onlyOne(identifiers, 'pdp:// identifier'), { ...options, rpc });
    return withProviderRoute(files, await files.openCopies());
  },
};
