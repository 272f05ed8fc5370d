/** Reads the contracts through a Filecoin node's Ethereum API. @module */
import {
  type AbortOptions,
  checkInteger,
  describeValue,
  type Field,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { createRetrier, createRpcCaller, type HttpOptions, isTemporaryFailure } from '@x/primitives/http';
import { addressOf, type Contract, type Hex, type Method } from '../format/abi.ts';
import { EPOCH_MILLISECONDS } from '../format/costs.ts';

/** How to reach the chain. `headers` go to the node alone, and the other HTTP options to providers too. */
export interface ChainOptions extends HttpOptions, AbortOptions {
  /** The URL of a Filecoin node or gateway. */
  readonly rpc: string | URL;
  /** The address of the Warm Storage contract, on a network other than mainnet or Calibration. */
  readonly contract?: string | undefined;
  /** The age, in milliseconds, past which the node's head is refused. Default: one hour. */
  readonly maxLag?: number | undefined;
}

/** The chain's state after one block. All that is read from it agrees, even behind a load balancer. */
export interface Block {
  readonly height: number;
  readonly time: Date;
  readonly baseFee: bigint;
  read<Args extends unknown[], Result>(method: Method<Args, Result>, ...args: Args): Promise<Result>;
  /** Calls a method of the node whose last parameter is a block. */
  call(method: string, ...params: unknown[]): Promise<Field>;
  addressOf(contract: Contract): Promise<Hex>;
}

export interface Chain {
  readonly id: number;
  readonly name: string;
  readonly warmStorage: Hex;
  /** Never older than a block that it has returned before. */
  latest(): Promise<Block>;
  /** A block that was found under another signal. */
  at(block: Block): Block;
  call(method: string, ...params: unknown[]): Promise<Field>;
  /** The same connection, for a call with another signal. */
  withSignal(signal: AbortSignal | undefined): Chain;
}

const NETWORKS: Readonly<Record<number, { name: string; warmStorage: Hex }>> = {
  314: { name: 'Filecoin mainnet', warmStorage: '0x8408502033c418e1bbc97ce9ac48e5528f371a9f' },
  314159: { name: 'Calibration', warmStorage: '0x02925630df557f957f70e112ba06e50965417ca0' },
};
/** How long a node that has answered before may fail, in milliseconds. */
const LONGEST_OUTAGE = 120_000;
/** Lotus used 11 before version 1.35. */
const REVERT_CODES: readonly unknown[] = [3, 11];
/** The last millisecond that a `Date` can hold. */
const LAST_TIME = 8.64e15;

/**
 * @param expectedId the chain that an identifier names.
 * @throws {StowageError} `WRONG_NETWORK`.
 */
export async function connect(options: ChainOptions, expectedId?: number): Promise<Chain> {
  const maxLag = checkInteger('maxLag', options.maxLag ?? 3_600_000);
  const contract = options.contract === undefined ? undefined : parseAddress('contract', options.contract);
  const send = createRpcCaller(options.rpc, { ...options, retries: 0 });
  const retry = createRetrier({ timeout: LONGEST_OUTAGE, retries: options.retries });
  const { signal } = options;
  const id = Number(readQuantity(await retry(() => send('eth_chainId', [], { signal }), { signal })));
  const network = networkOf(id, contract, expectedId);
  const addresses = new Map<Contract, Hex>([['warmStorage', network.warmStorage]]);
  let highest = 0;

  function withSignal(signal: AbortSignal | undefined): Chain {
    async function latest(): Promise<Block> {
      const header = await send('eth_getBlockByNumber', ['latest', false], { signal });
      const height = Number(readQuantity(header.get('number')));
      if (height < highest) {
        throw new StowageError('NODE_BEHIND', `the node went back from height ${highest} to ${height}`);
      }
      highest = height;
      const time = new Date(Math.min(1000 * Number(readQuantity(header.get('timestamp'))), LAST_TIME));
      return blockAt(height, time, readQuantity(header.get('baseFeePerGas')));
    }

    function blockAt(height: number, time: Date, baseFee: bigint): Block {
      const call: Block['call'] = (method, ...params) =>
        retry(() => send(method, [...params, toQuantity(height)], { signal }), {
          signal,
          // A backend that lacks this block refuses the call, each kind of node with another code.
          isTemporary: (error) => isTemporaryFailure(error) || (isRefusal(error) && !isRevert(error)),
        });
      const block: Block = {
        height,
        time,
        baseFee,
        call,
        async read(method, ...args) {
          const to = await block.addressOf(method.contract);
          return decodeResult(method, to, await call('eth_call', { to, data: method.encode(...args) }));
        },
        async addressOf(contract) {
          const known = addresses.get(contract);
          const address = known ?? (await block.read(addressOf[contract as keyof typeof addressOf]));
          addresses.set(contract, address);
          return address;
        },
      };
      return block;
    }

    const isTemporary = (error: unknown): boolean =>
      isTemporaryFailure(error) || isStowageError(error, 'NODE_BEHIND');
    return {
      id,
      ...network,
      latest: async () => checkFresh(await retry(latest, { signal, isTemporary }), maxLag),
      at: ({ height, time, baseFee }) => blockAt(height, time, baseFee),
      call: (method, ...params) => retry(() => send(method, params, { signal }), { signal }),
      withSignal,
    };
  }

  return withSignal(signal);
}

function networkOf(
  id: number,
  contract: Hex | undefined,
  expectedId: number = id,
): Pick<Chain, 'name' | 'warmStorage'> {
  const nameOf = (chainId: number): string => NETWORKS[chainId]?.name ?? `chain ${chainId}`;
  if (id !== expectedId) {
    const message = `the identifier is for ${nameOf(expectedId)}, but the node is on ${nameOf(id)}`;
    throw new StowageError('WRONG_NETWORK', message, { details: { chainId: id, expected: expectedId } });
  }
  const warmStorage = contract ?? NETWORKS[id]?.warmStorage;
  if (warmStorage !== undefined) return { name: nameOf(id), warmStorage };
  const message = `the node is on chain ${id}, which is neither Filecoin mainnet (314) nor Calibration (314159)`;
  const hint = 'on a network of your own, give the address of its Warm Storage contract (--contract)';
  throw new StowageError('WRONG_NETWORK', message, { details: { chainId: id, hint } });
}

function checkFresh(block: Block, maxLag: number): Block {
  const { height, time } = block;
  const age = Date.now() - time.getTime();
  if (age <= maxLag) return block;
  const message = `the node is behind: its head, at height ${height}, is ${Math.round(age / 60_000)} minutes old (${time.toISOString()})`;
  throw new StowageError('NODE_BEHIND', message, { details: { head: { height, time } } });
}

function decodeResult<Result>(method: Method<never, Result>, address: Hex, reply: Field): Result {
  const bytes = reply.hex();
  if (bytes.length === 0) {
    throw new StowageError('WRONG_NETWORK', `this network has no contract at ${address}`);
  }
  try {
    return method.decode(bytes);
  } catch {
    return reply.expected(`the result of ${method.name}`);
  }
}

/** When an epoch begins, counted from a known block. */
export function dateOf(block: Block, epoch: bigint | number): Date {
  const time = block.time.getTime() + (Number(epoch) - block.height) * EPOCH_MILLISECONDS;
  return new Date(Math.min(time, LAST_TIME));
}

export function parseAddress(name: string, text: string): Hex {
  if (/^0x[0-9a-f]{40}$/i.test(text)) return text.toLowerCase() as Hex;
  const message = `${name} must be 0x and 40 hex digits, got ${describeValue(text)}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

export function readQuantity(field: Field): bigint {
  return /^0x[0-9a-f]{1,64}$/i.test(field.string()) ? BigInt(field.string()) : field.expected('a hex number');
}

export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`;
}

/** An error that the node itself sent, as opposed to a failure to reach it. */
export function isRefusal(error: unknown): error is StowageError {
  return isStowageError(error, 'RPC_ERROR');
}

export function isRevert(error: unknown): boolean {
  return isRefusal(error) && REVERT_CODES.includes(error.details.rpcCode);
}
