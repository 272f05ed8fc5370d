/** The node's JSON replies. It writes every 64-bit number as a string. @module */
import type { Field } from '@x/primitives';
import type { Visibility } from './messages.ts';

export interface Head {
  readonly chainId: string;
  /** In milliseconds. */
  readonly time: number;
}

export interface StorageLimits {
  readonly segmentSize: number;
  readonly dataShards: number;
  readonly parityShards: number;
  readonly maxObjectSize: number;
}

export interface Account {
  readonly accountNumber: number;
  readonly sequence: number;
}

export interface Gas {
  readonly gas: number;
  /** In wei. */
  readonly fee: bigint;
}

export interface Balance {
  readonly wallet: bigint;
  /** What rent is taken from before the wallet. It is negative while rent is due that the chain has yet to collect. */
  readonly prepaid: bigint;
  /** Wei a second that the account pays already. */
  readonly rentRate: bigint;
}

export interface Bucket {
  readonly owner: string;
  /** The account that pays its rent. */
  readonly payer: string;
  readonly family: number;
  readonly readQuota: number;
  readonly visibility: Visibility;
}

export interface ChainObject {
  readonly id: string;
  readonly owner: string;
  readonly size: number;
  /** In base64. */
  readonly checksums: readonly string[];
  readonly status: 'created' | 'sealed' | 'discontinued';
  /** Absent if the object has its bucket's. */
  readonly visibility: Visibility | undefined;
}

export interface ProviderRecord {
  readonly id: number;
  readonly address: string;
  readonly endpoint: string;
  readonly isInService: boolean;
}

const STATUSES = new Map<string, ChainObject['status']>([
  ['OBJECT_STATUS_CREATED', 'created'],
  ['OBJECT_STATUS_SEALED', 'sealed'],
  ['OBJECT_STATUS_DISCONTINUED', 'discontinued'],
]);

export function parseHead(reply: Field): Head {
  const header = reply.get('block').get('header');
  const time = Date.parse(header.get('time').string());
  if (Number.isNaN(time)) header.get('time').expected('a time');
  return { chainId: header.get('chain_id').string(), time };
}

export function parseStorageLimits(reply: Field): StorageLimits {
  const versioned = reply.get('params').get('versioned_params');
  return {
    segmentSize: parseCount(versioned.get('max_segment_size')),
    dataShards: versioned.get('redundant_data_chunk_num').integer(),
    parityShards: versioned.get('redundant_parity_chunk_num').integer(),
    maxObjectSize: parseCount(reply.get('params').get('max_payload_size')),
  };
}

export function parseAccount(reply: Field): Account {
  const account = reply.get('account');
  return {
    accountNumber: parseCount(account.get('account_number')),
    sequence: parseCount(account.get('sequence')),
  };
}

export function parseBalance(reply: Field): Balance {
  const signed = (name: string): bigint => BigInt(matching(reply.get(name), /^-?\d{1,80}$/, 'an amount'));
  const change = signed('change_rate');
  return {
    wallet: parseAmount(reply.get('bank_balance')),
    prepaid: signed('dynamic_balance'),
    rentRate: change < 0n ? -change : 0n,
  };
}

export function parseBucket(reply: Field): Bucket {
  const bucket = reply.get('bucket_info');
  return {
    owner: parseAddress(bucket.get('owner')),
    payer: parseAddress(bucket.get('payment_address')),
    family: bucket.get('global_virtual_group_family_id').integer(),
    readQuota: parseCount(bucket.get('charged_read_quota')),
    visibility: parseVisibility(bucket.get('visibility')) ?? 'private',
  };
}

export function parseObject(reply: Field): ChainObject {
  const object = reply.get('object_info');
  const status = object.get('object_status');
  const checksums = object.get('checksums').list();
  return {
    id: String(parseAmount(object.get('id'))),
    owner: parseAddress(object.get('owner')),
    size: parseCount(object.get('payload_size')),
    checksums: checksums.map((checksum) => checksum.string()),
    status: STATUSES.get(status.string()) ?? status.expected("an object's status"),
    visibility: parseVisibility(object.get('visibility')),
  };
}

export function parseProviders(reply: Field): ProviderRecord[] {
  const providers = reply.get('sps').list();
  return providers.map((provider) => ({
    id: provider.get('id').integer(),
    address: parseAddress(provider.get('operator_address')),
    endpoint: provider.get('endpoint').string(),
    isInService: provider.get('status').string() === 'STATUS_IN_SERVICE',
  }));
}

/** The node gives its lowest gas price as it is set, such as `5000000000BNB`. */
export function parseGas(reply: Field): Gas {
  const info = reply.get('gas_info');
  const gas = parseCount(info.get('gas_used'));
  const price = matching(info.get('min_gas_price'), /^(\d{1,40}BNB)?$/, 'a whole number of wei');
  return { gas, fee: BigInt(gas) * BigInt(price.replace('BNB', '')) };
}

export function parseAmount(field: Field): bigint {
  return BigInt(matching(field, /^\d{1,80}$/, 'a whole number'));
}

/** A count too large for a number is rounded, which does no harm to a limit or a quota. */
export function parseCount(field: Field): number {
  return Number(parseAmount(field));
}

/** Gives the decimal times 10^18. */
export function parseDecimal(field: Field): bigint {
  return BigInt(matching(field, /^\d{1,40}\.\d{18}$/, 'a decimal with 18 places').replace('.', ''));
}

function parseAddress(field: Field): string {
  return matching(field, /^0x[\da-f]{40}$/i, 'an address');
}

function parseVisibility(field: Field): Visibility | undefined {
  if (field.string() === 'VISIBILITY_TYPE_INHERIT') return undefined;
  return field.string() === 'VISIBILITY_TYPE_PUBLIC_READ' ? 'public' : 'private';
}

function matching(field: Field, pattern: RegExp, what: string): string {
  return pattern.test(field.string()) ? field.string() : field.expected(what);
}
