/** Looks owners up on an hsd node, by its JSON-RPC interface. @module */
import { base64 } from '@scure/base';
import { type AbortOptions, describeValue, encodeUtf8, isStowageError, StowageError } from '@x/primitives';
import { createRpcCaller, type HttpOptions } from '@x/primitives/http';
import { parseName } from '../format/names.ts';
import { decodeTxtStrings } from '../format/resource.ts';
import type { OwnerLookup } from '../operations/replica.ts';

export type { OwnerLookup } from '../operations/replica.ts';

/** Options of {@link createHsdClient}. */
export interface HsdOptions extends HttpOptions {
  /** The node's `--api-key`. */
  readonly apiKey?: string | undefined;
  /** Uses the chain's last settled name tree, which lags the newest block by hours. SPV nodes need this. */
  readonly safe?: boolean | undefined;
}

/**
 * Looks up owners on an hsd node, which you must trust. Pass the result as the `owner` of a read or a sync.
 * @param url the node's HTTP port: 12037 on mainnet, 13037 on testnet, 14037 in regtest.
 * @example
 * ```js
 * import { createHsdClient } from '@x/ddrp-blob/hsd';
 *
 * // No request is sent until a name is looked up.
 * const owner = createHsdClient('http://127.0.0.1:12037', { apiKey: 'your API key' });
 * console.log(typeof owner.txtStrings); // function
 * ```
 */
export function createHsdClient(url: string | URL, options: HsdOptions = {}): OwnerLookup {
  const { apiKey, safe = false } = options;
  const login = apiKey ? { authorization: `Basic ${base64.encode(encodeUtf8(`x:${apiKey}`))}` } : {};
  const call = createRpcCaller(url, { ...options, headers: { ...options.headers, ...login } });

  /** No RPC method reports the node's mode, but an SPV node's error for `gettxout` mentions SPV. */
  async function isSpvNode({ signal }: AbortOptions): Promise<boolean> {
    try {
      await call('gettxout', ['00'.repeat(32), 0], { signal });
      return false;
    } catch (error) {
      if (!isStowageError(error, 'RPC_ERROR')) throw error;
      return /\bSPV\b/i.test(String(error.details.rpcMessage));
    }
  }

  return {
    async txtStrings(name, { signal } = {}) {
      if (parseName(name).label !== undefined) {
        const message = `${describeValue(name)} is a subdomain: its key is in its owner's blob, not on the chain`;
        throw new StowageError('INVALID_NAME', message);
      }
      // Not `getnameresource`, which goes on serving the records of an expired name.
      const reply = await call('getnameinfo', safe ? [name, true] : [name], { signal });
      if (!reply.has('info')) reply.expected('an object with "info"');
      const info = reply.get('info').optional;
      if (info === undefined) {
        if (!safe && (await isSpvNode({ signal }))) {
          const message = `the node is in SPV mode, so it can look up "${name}" only with the safe option`;
          throw new StowageError('SPV_NODE', message);
        }
        const when = safe ? ' in the last settled name tree' : '';
        throw new StowageError('NO_OWNER', `"${name}" is not registered${when}, or has expired`);
      }
      if (info.get('name').string() !== name) info.get('name').expected(`"${name}"`);
      // A name that expired and is up for auction again still carries its former owner's records.
      const state = info.get('state').string();
      if (state !== 'CLOSED' || info.get('registered').value !== true) {
        const message = `"${name}" is not registered: its state is ${describeValue(state)}`;
        throw new StowageError('NO_OWNER', message);
      }
      return decodeTxtStrings(info.get('data').hex());
    },
  };
}
