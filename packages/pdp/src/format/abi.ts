/** The calls that we make to the contracts of Warm Storage 1.3, with PDPVerifier 3.4 or 3.5. @module */
import { abiFunction } from '@x/abi';
import { type Hex, toHex } from '@x/evm';

export type { Hex };

export type Contract = 'warmStorage' | 'view' | 'verifier' | 'payments' | 'registry' | 'token';

export interface Method<Args extends unknown[], Result = void> {
  readonly contract: Contract;
  readonly name: string;
  encode(...args: Args): Hex;
  decode(bytes: Uint8Array): Result;
}

/** Amounts are in 10^-18 USDFC, and a month is 86,400 epochs. */
export interface PriceList {
  readonly storagePerTibPerMonth: bigint;
  readonly dataSetPerMonth: bigint;
  readonly createFee: bigint;
  readonly addFee: bigint;
  readonly addFeePerPiece: bigint;
  readonly terminateFee: bigint;
  readonly reserveTarget: bigint;
  readonly reserveThreshold: bigint;
  readonly lockupPeriod: bigint;
}

export interface DataSetRecord {
  readonly id: bigint;
  readonly clientDataSetId: bigint;
  readonly providerId: bigint;
  /** The last epoch that is paid for, or 0 until the set is terminated. */
  readonly endEpoch: bigint;
  readonly pendingFees: bigint;
  readonly reserve: bigint;
}

export interface ProviderRecord {
  readonly info: { readonly payee: Hex; readonly name: string; readonly isActive: boolean };
  readonly product: { readonly keys: readonly string[]; readonly isActive: boolean };
  readonly values: readonly Uint8Array[];
}

export interface AccountRecord {
  readonly funds: bigint;
  readonly lockup: bigint;
  readonly rate: bigint;
  readonly settledAt: bigint;
}

export interface ApprovalRecord {
  readonly isApproved: boolean;
  readonly rateAllowance: bigint;
  readonly lockupAllowance: bigint;
  readonly rateUsage: bigint;
  readonly lockupUsage: bigint;
  readonly maxLockupPeriod: bigint;
}

function method<Args extends unknown[], Result>(
  contract: Contract,
  name: string,
  signature: string,
): Method<Args, Result> {
  const { encode, decode } = abiFunction<Args, Result>(name + signature);
  return { contract, name, encode: (...args) => toHex(encode(...args)), decode };
}

/** Warm Storage names the other contracts, so its address is the only one that we need to know. */
export const addressOf: Readonly<Record<Exclude<Contract, 'warmStorage'>, Method<[], Hex>>> = {
  view: method('warmStorage', 'viewContractAddress', '() returns (address)'),
  verifier: method('warmStorage', 'pdpVerifierAddress', '() returns (address)'),
  payments: method('warmStorage', 'paymentsContractAddress', '() returns (address)'),
  registry: method('warmStorage', 'serviceProviderRegistry', '() returns (address)'),
  token: method('warmStorage', 'usdfcTokenAddress', '() returns (address)'),
};
export const terminateService: Method<[set: bigint]> = method('warmStorage', 'terminateService', '(uint256)');

// The contract groups these in three structs. They have a fixed size, so they are encoded like one flat list.
export const getPriceList: Method<[], PriceList> = method(
  'view',
  'getPriceList',
  `() returns (address token, uint256 storagePerTibPerMonth, uint256 dataSetPerMonth, uint256[2] cdnRates,
    uint256 createFee, uint256 addFee, uint256 addFeePerPiece, uint256 removeFee, uint256 terminateFee,
    uint256 reserveTarget, uint256 reserveThreshold, uint256 lockupPeriod, uint256[3] cdnLockups)`,
);
export const getPDPConfig: Method<[], { provingPeriod: bigint }> = method(
  'view',
  'getPDPConfig',
  '() returns (uint64 provingPeriod, uint256 window, uint256 challenges, uint256 firstWindow)',
);
const DATA_SET = `(uint256[3] rails, address payer, address payee, address provider, uint256 commission,
  uint256 clientDataSetId, uint256 endEpoch, uint256 providerId, uint96 pendingFees, uint96 reserve, uint256 id)`;
export const getClientDataSets: Method<[payer: Hex, offset: bigint, limit: bigint], DataSetRecord[]> = method(
  'view',
  'getClientDataSets',
  `(address, uint256, uint256) returns (${DATA_SET}[])`,
);
export const getDataSet: Method<[set: bigint], DataSetRecord> = method(
  'view',
  'getDataSet',
  `(uint256) returns (${DATA_SET})`,
);
export const getDataSetMetadata: Method<[set: bigint, key: string], { value: string }> = method(
  'view',
  'getDataSetMetadata',
  '(uint256, string) returns (bool exists, string value)',
);
export const getPieceMetadata: Method<[set: bigint, piece: bigint, key: string], { value: string }> = method(
  'view',
  'getPieceMetadata',
  '(uint256, uint256, string) returns (bool exists, string value)',
);
/** 0 for a nonce that is unused. Otherwise the low 128 bits are the id of the data set. */
export const clientNonces: Method<[payer: Hex, nonce: bigint], bigint> = method(
  'view',
  'clientNonces',
  '(address, uint256) returns (uint256)',
);
/** A limit of 0 gives all. */
export const getApprovedProviders: Method<[offset: bigint, limit: bigint], bigint[]> = method(
  'view',
  'getApprovedProviders',
  '(uint256, uint256) returns (uint256[])',
);

/** Product 0 is PDP. It reverts for an id that was never registered. */
export const getProviderWithProduct: Method<[provider: bigint, product: 0n], ProviderRecord> = method(
  'registry',
  'getProviderWithProduct',
  `(uint256, uint8) returns ((uint256 id,
    (address owner, address payee, string name, string description, bool isActive) info,
    (uint8 kind, string[] keys, bool isActive) product, bytes[] values))`,
);

export const getActivePiecesByCursor: Method<
  [set: bigint, firstId: bigint, limit: bigint],
  { cids: { data: Uint8Array }[]; ids: bigint[]; hasMore: boolean }
> = method(
  'verifier',
  'getActivePiecesByCursor',
  '(uint256, uint256, uint256) returns ((bytes data)[] cids, uint256[] ids, bool hasMore)',
);
export const dataSetLive: Method<[set: bigint], boolean> = method(
  'verifier',
  'dataSetLive',
  '(uint256) returns (bool)',
);
export const getScheduledRemovals: Method<[set: bigint], bigint[]> = method(
  'verifier',
  'getScheduledRemovals',
  '(uint256) returns (uint256[])',
);
type Counter = Method<[set: bigint], bigint>;
const COUNTER = '(uint256) returns (uint256)';
export const provingActivationEpoch: Counter = method('view', 'provingActivationEpoch', COUNTER);
export const getNextPieceId: Counter = method('verifier', 'getNextPieceId', COUNTER);
export const getChallengeRange: Counter = method('verifier', 'getChallengeRange', COUNTER);
export const getNextChallengeEpoch: Counter = method('verifier', 'getNextChallengeEpoch', COUNTER);
export const getDataSetLastProvenEpoch: Counter = method('verifier', 'getDataSetLastProvenEpoch', COUNTER);

export const accounts: Method<[token: Hex, owner: Hex], AccountRecord> = method(
  'payments',
  'accounts',
  '(address, address) returns (uint256 funds, uint256 lockup, uint256 rate, uint256 settledAt)',
);
export const operatorApprovals: Method<[token: Hex, owner: Hex, operator: Hex], ApprovalRecord> = method(
  'payments',
  'operatorApprovals',
  `(address, address, address) returns (bool isApproved, uint256 rateAllowance, uint256 lockupAllowance,
    uint256 rateUsage, uint256 lockupUsage, uint256 maxLockupPeriod)`,
);
type Allowances = [rate: bigint, lockup: bigint, maxLockupPeriod: bigint];
type Permit = [amount: bigint, deadline: bigint, v: bigint, r: Uint8Array, s: Uint8Array];
export const setOperatorApproval: Method<[token: Hex, operator: Hex, isApproved: true, ...Allowances]> =
  method('payments', 'setOperatorApproval', '(address, address, bool, uint256, uint256, uint256)');
export const depositWithPermitAndApproveOperator: Method<
  [token: Hex, owner: Hex, ...Permit, operator: Hex, ...Allowances]
> = method(
  'payments',
  'depositWithPermitAndApproveOperator',
  '(address, address, uint256, uint256, uint8, bytes32, bytes32, address, uint256, uint256, uint256)',
);

export const balanceOf: Method<[owner: Hex], bigint> = method(
  'token',
  'balanceOf',
  '(address) returns (uint256)',
);
export const permitNonce: Method<[owner: Hex], bigint> = method(
  'token',
  'nonces',
  '(address) returns (uint256)',
);
export const tokenName: Method<[], string> = method('token', 'name', '() returns (string)');
export const tokenVersion: Method<[], string> = method('token', 'version', '() returns (string)');
