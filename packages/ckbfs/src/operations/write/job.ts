/** Checks the options of a write, and resolves them to the scripts, cell deps and locks of its transactions. @module */
import type { CellDep, Script } from '@ckb-lumos/base';
import { checkChoice, checkInteger, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import type { ChecksumOptions, CustomHasher } from '../../format/checksum.ts';
import { parseAddress } from '../../format/ckb/address.ts';
import { isDefaultLock } from '../../format/ckb/default-lock.ts';
import { checkScript, MAX_TRANSACTION_SIZE, sameScript } from '../../format/ckb/transaction.ts';
import { hexLength, parseHash, ZERO_HASH } from '../../format/hex.ts';
import { type Deployment, isForkable, type Network } from '../../format/networks.ts';
import { DEFAULT_CHUNK_SIZE, INPUT_SIZE, type Layout, MAX_CHUNK_SIZE } from '../../format/plan.ts';
import type { Operation } from '../../format/rules/standard.ts';
import { depKey, leadingCodeDeps } from '../../format/rules/validate.ts';
import { splitArgs } from '../../format/type-id.ts';
import { baseSizeOf, feeRateOf, type PaymentOptions } from '../payment/funding.ts';
import { lockDepsOf, placeholderFor, type SignerInfo } from '../payment/signer.ts';
import type { FileState } from '../read/states.ts';
import type { Names, SizeOptions } from './file-input.ts';

/** Options that decide how a file is cut into transactions, and who owns it. */
export interface LayoutOptions extends Pick<PaymentOptions, 'feeRate'>, ChecksumOptions {
  /** Content bytes in one witness. Default: 32,762 in version 2 and 30,720 in version 3. */
  readonly chunkSize?: number | undefined;
  /** The largest transaction to build, in bytes. Default: 512,000, the most that nodes relay. */
  readonly maxTransactionSize?: number | undefined;
  /** The address or lock that owns the finished file. Default: the payer for a new file, else its current owner. */
  readonly to?: string | Script | undefined;
}

/** Options that choose a new file's protocol version and on-chain scripts. */
export interface ScriptOptions {
  /**
   * The CKBFS version. Default: 2. Choose 3 for a file over 32,762 bytes: it locks less CKB, and the CKBFS
   * SDK reads such a file in the wrong order in version 2. In version 3, the SDK returns the wrong content
   * for a file that shared its transaction with others and was then transferred.
   */
  readonly version?: 2 | 3 | undefined;
  /**
   * Which on-chain scripts guard the file. Other CKBFS readers only find files under `deployed`. That is
   * the default, unless there is a `hasher` or the chain has only Stowage's own scripts.
   */
  readonly scripts?: 'deployed' | 'own' | undefined;
  /** A checksum in place of Adler-32. Under the deployed scripts, such a file can never be appended to. */
  readonly hasher?: CustomHasher | undefined;
}

export interface Request extends LayoutOptions, ScriptOptions {
  readonly operation: Operation;
  readonly files: readonly (Names & SizeOptions)[];
  /** The state to update, or to fork. */
  readonly from?: FileState | undefined;
  readonly payer: SignerInfo;
  /** Holds the file's cell during the write: the current owner, or for a new file the payer. */
  readonly holder: SignerInfo;
}

export interface JobFile {
  readonly size: number;
  readonly filename: Uint8Array;
  readonly contentType: Uint8Array;
}

export interface Job extends ChecksumOptions {
  readonly operation: Operation;
  readonly network: Network;
  readonly deployment: Deployment;
  readonly cellDeps: readonly CellDep[];
  /**
   * The position in `cellDeps` for a fork's origin: after any deps that a lock needs first, and before all
   * dep groups.
   */
  readonly originPosition: number;
  readonly layout: Layout;
  readonly files: readonly JobFile[];
  readonly from: FileState | undefined;
}

/** The `details` of an error that deploying our scripts would fix. */
export const OWN_SCRIPTS_ADVICE = {
  needsOwnScripts: true,
  hint: 'call deployScripts once, and pass its txHash to createRpcClient as ownScripts',
} as const;

export function createJob(network: Network, request: Request): Job {
  const { operation, from, payer, holder, backend } = request;
  const hashers = [...(request.hasher ? [request.hasher] : []), ...(request.hashers ?? [])];
  const { deployment, type } = from && operation !== 'fork' ? from : newScript(network, request);
  const { version } = deployment;
  if (version === 1)
    throw new StowageError('UNSUPPORTED_VERSION', 'a version 1 file can be read, but not changed');
  if (deployment.cellDeps.length === 0) throw notDeployed(deployment, network);

  const hasher = hashers.find(({ codeHash }) => codeHash === splitArgs(type).hasherHash);
  // A lock may need a dep to come first, as JoyID does for a subkey.
  const leadingDeps = [...leadingCodeDeps(payer.cellDeps), ...leadingCodeDeps(holder.cellDeps)];
  const deps = [
    ...leadingDeps,
    ...lockDepsOf(payer, network),
    ...lockDepsOf(holder, network),
    ...deployment.cellDeps,
    ...(hasher?.cellDep ? [hasher.cellDep] : []),
  ];
  const cellDeps = [...new Map(deps.map((dep) => [depKey(dep), dep])).values()];
  const originPosition = new Set(leadingDeps.map(depKey)).size;
  const chunkSize = request.chunkSize ?? DEFAULT_CHUNK_SIZE[version];
  const sizeLimits = [request, payer, holder].map(({ maxTransactionSize = MAX_TRANSACTION_SIZE }) =>
    checkInteger('maxTransactionSize', maxTransactionSize, 2000, MAX_TRANSACTION_SIZE),
  );
  const layout: Layout = {
    version,
    chunkSize: checkInteger('chunkSize', chunkSize, 1, MAX_CHUNK_SIZE[version]),
    maxTransactionSize: Math.min(...sizeLimits),
    feeRate: feeRateOf(request),
    baseSize: baseSizeOf(payer, cellDeps),
    spendSize: INPUT_SIZE + (sameScript(holder.lock, payer.lock) ? 0 : hexLength(placeholderFor(holder))),
    type,
    holder: holder.lock,
    owner: request.to === undefined ? holder.lock : recipient(request.to, network),
  };
  const files = request.files.map((file) => encodeFile(file, request));
  return { operation, network, deployment, cellDeps, originPosition, layout, files, from, hashers, backend };
}

/** The type script of a new file, with zeros for its TypeID. */
function newScript(
  network: Network,
  { from: origin, hasher, ...request }: Request,
): { deployment: Deployment; type: Script } {
  const version = checkChoice('version', request.version ?? 2, [2, 3]);
  const find = (scripts: Deployment['scripts']): Deployment | undefined =>
    network.deployments.find((known) => known.version === version && known.scripts === scripts);
  const hasOnlyOwn = !find('deployed')?.cellDeps.length && Boolean(find('own')?.cellDeps.length);
  const byDefault = origin || hasher || hasOnlyOwn ? 'own' : 'deployed';
  const scripts = checkChoice('scripts', request.scripts ?? byDefault, ['deployed', 'own']);
  const deployment = find(scripts);
  if (deployment === undefined) {
    throw new StowageError(
      'UNSUPPORTED_VERSION',
      scripts === 'own'
        ? "Stowage's own scripts, which custom hashers need, are for version 2 only"
        : `${network.name} has no version ${version} scripts`,
    );
  }
  const hasherArgs =
    origin?.type.args.slice(66) ??
    (hasher ? parseHash(hasher.codeHash, "the hasher's codeHash").slice(2) : '');
  const type: Script = { codeHash: deployment.codeHash, hashType: 'data1', args: ZERO_HASH + hasherArgs };
  if (origin === undefined || isForkable(origin.type, type)) return { deployment, type };
  throw new StowageError(
    'UNSUPPORTED_VERSION',
    `only a version 2 file with the hash type data1 can be forked; this file has version ${origin.deployment.version} and the hash type ${origin.type.hashType}`,
  );
}

function notDeployed({ scripts, version }: Deployment, network: Network): StowageError {
  if (scripts === 'deployed') {
    return new StowageError(
      'INVALID_ARGUMENT',
      `this network (${network.name}) does not have the public CKBFS scripts, so it can store only version 2 files under Stowage's own scripts`,
      { details: version === 2 ? OWN_SCRIPTS_ADVICE : {} },
    );
  }
  return new StowageError(
    'NEEDS_OWN_SCRIPTS',
    "the location of Stowage's own scripts on this chain was not given. A fork, a custom hasher, and any change to a file under those scripts need it",
    { details: OWN_SCRIPTS_ADVICE },
  );
}

/** Refuses a recipient that nobody on this network could sign for. */
function recipient(to: string | Script, network: Network): Script {
  const { lock, prefix } =
    typeof to === 'string' ? parseAddress(to) : { lock: checkScript(to), prefix: network.addressPrefix };
  if (prefix !== network.addressPrefix && network.name !== 'local') {
    throw new StowageError(
      'INVALID_ADDRESS',
      `an address on ${network.name} starts with ${network.addressPrefix}, got ${prefix}`,
    );
  }
  if (isDefaultLock(lock) && hexLength(lock.args) !== 20) {
    throw new StowageError(
      'INVALID_ADDRESS',
      `the default lock needs 20 bytes of arguments, got ${hexLength(lock.args)}`,
    );
  }
  return lock;
}

/** An append or a transfer keeps the file's names, whatever its input is called. */
function encodeFile(file: Names & SizeOptions, { operation, from }: Request): JobFile {
  const isNew = operation === 'publish' || operation === 'fork';
  function encode(field: keyof Names, byDefault: string): Uint8Array {
    const text = file[field];
    if (!isNew || text === undefined) return from?.data[field] ?? encodeUtf8(byDefault);
    if (typeof text === 'string') return encodeUtf8(text, field);
    throw new StowageError('INVALID_ARGUMENT', `${field} must be a string, got ${describeValue(text)}`);
  }
  return {
    size: checkInteger('size', file.size as number),
    filename: encode('filename', ''),
    contentType: encode('contentType', 'application/octet-stream'),
  };
}
