/** What the Lotus and PDP clients share: the connection, and the node's head. @module */
import { checkInteger } from '@x/primitives';
import { createRpcCaller, type HttpOptions, type RpcCaller } from '@x/primitives/http';
import type { ChainHead, ChainOptions } from '../../operations/chain/head.ts';

/** How to reach a Lotus or Forest node, or a gateway in front of one. */
export interface LotusOptions extends HttpOptions {
  /** A bearer token. Reads on a node need none. */
  readonly token?: string | undefined;
  /** Reads at the last final tipset instead of the head. Needs Lotus 1.34. */
  readonly finalized?: boolean | undefined;
  /** The age, in milliseconds, past which the head counts as behind. Default: one hour. */
  readonly maxLag?: number | undefined;
}

/** The last final tipset is at most 900 epochs older than the head. */
const FINALITY = 900 * 30_000;
/** The last second that a `Date` can hold. */
const MAX_TIMESTAMP = 8.64e12;

export function connect(url: string | URL, options: LotusOptions): RpcCaller {
  checkInteger('maxLag', options.maxLag ?? 0);
  const login = options.token === undefined ? {} : { authorization: `Bearer ${options.token}` };
  return createRpcCaller(url, { ...options, headers: { ...options.headers, ...login } });
}

export async function readTipset(
  call: RpcCaller,
  options: LotusOptions,
  { signal }: ChainOptions,
): Promise<ChainHead> {
  const tipset = await call(
    options.finalized ? 'Filecoin.ChainGetFinalizedTipSet' : 'Filecoin.ChainHead',
    [],
    { signal },
  );
  const timestamp = tipset.get('Blocks').optional?.list()[0]?.get('Timestamp').optional?.integer();
  const key = tipset
    .get('Cids')
    .list()
    .map((link) => link.get('/').string());
  return { ...headAt(tipset.get('Height').integer(), timestamp, options), key };
}

/** @param timestamp in seconds. */
export function headAt(
  height: number,
  timestamp: number | undefined,
  { maxLag = 3_600_000, finalized }: LotusOptions,
): ChainHead {
  if (timestamp === undefined || timestamp > MAX_TIMESTAMP) return { height, time: undefined, behind: false };
  const time = new Date(1000 * timestamp);
  return { height, time, behind: Date.now() - time.getTime() > maxLag + (finalized ? FINALITY : 0) };
}
