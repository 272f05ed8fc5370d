import type { Cell, CellDep, Script, Transaction } from '@ckb-lumos/base';
import { StowageError } from '@x/primitives';
import { type CellData, decodeCellData, type Version } from '../cell-data.ts';
import { type ChecksumOptions, checksummerFor } from '../checksum.ts';
import { groupByScript } from '../ckb/default-lock.ts';
import { outPointKey, witnessesOf } from '../ckb/transaction.ts';
import { fromHex, hashHex } from '../hex.ts';
import { type Deployment, findDeployment, isForkable, MAINNET, TESTNET } from '../networks.ts';
import { splitArgs } from '../type-id.ts';
import { deployedExitCode } from './deployed.ts';
import type { GroupCell, ScriptGroup } from './script-group.ts';
import { checkRules, ownExitCode, type RuleCheck } from './standard.ts';

/** What the validator must know besides the transaction. */
export interface ValidationContext extends ChecksumOptions {
  /** The cells that the transaction spends, in its order. */
  readonly inputs: readonly Cell[];
  /** Cells among its deps, each with its `outPoint`: a fork's origin, or a hasher that is not otherwise known. */
  readonly deps?: readonly Cell[] | undefined;
  /** Default: those of mainnet and testnet. */
  readonly deployments?: readonly Deployment[] | undefined;
}

/** The result of validating one file in a transaction. */
export interface Verdict extends RuleCheck {
  readonly type: Script;
  readonly typeId: string;
  readonly deployment: Deployment;
  /**
   * The exit code that the file's script will give; 0 accepts. The deployed scripts accept some violations,
   * and refuse some valid transactions.
   */
  readonly exitCode: number;
  /** Says why the VM cannot run the script at all, if it cannot. `exitCode` is then -1. */
  readonly vmError?: string | undefined;
}

/** The hash type `data` selects the first VM. It has no `exec`, and all CKBFS scripts start their hasher with that. */
const OLD_VM = 'the hash type "data" selects VM version 0, which cannot run CKBFS scripts; use "data1"';

/**
 * Checks each file that a transaction spends or creates against the protocol's rules, offline. It does not look at locks, capacity or fees.
 * @throws {StowageError} `UNKNOWN_HASHER` for a custom hasher that is among the deps but not in `hashers`.
 */
export function validateTransaction(transaction: Transaction, context: ValidationContext): Verdict[] {
  const { inputs, deps = [], deployments = [...MAINNET.deployments, ...TESTNET.deployments] } = context;
  if (inputs.length !== transaction.inputs.length) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `the transaction has ${transaction.inputs.length} inputs, got ${inputs.length} cells`,
    );
  }
  const witnesses = witnessesOf(transaction);
  const types = [
    ...inputs.map(({ cellOutput }) => cellOutput.type),
    ...transaction.outputs.map(({ type }) => type),
  ];

  return groupByScript(types).flatMap(({ script: type, positions }): Verdict[] => {
    const deployment = findDeployment(deployments, type);
    if (deployment === undefined) return [];
    const group: ScriptGroup = {
      type,
      version: deployment.version,
      transaction,
      witnesses,
      inputs: positions.flatMap((i) => {
        const [cell, input] = [inputs[i], transaction.inputs[i]];
        return cell && input ? [{ data: fromHex(cell.data), txHash: input.previousOutput.txHash }] : [];
      }),
      outputs: positions
        .map((i) => i - inputs.length)
        .filter((position) => position >= 0)
        .map((position) => ({ position, data: fromHex(transaction.outputsData[position] ?? '0x') })),
      origins: findOrigins(transaction, deps, type),
      hasHasher: (codeHash = deployment.hasherHash) =>
        hasCode(transaction, codeHash, { ...context, deployments }),
      checksummer: () => checksummerFor(type, context),
      decode: cachingDecoder(deployment.version),
    };
    const result = checkRules(group);
    const verdict = { type, typeId: splitArgs(type).typeId, deployment, ...result };
    if (type.hashType === 'data') return [{ ...verdict, exitCode: -1, vmError: OLD_VM }];
    const exitCode = deployment.scripts === 'own' ? ownExitCode(result.violation) : deployedExitCode(group);
    return [{ ...verdict, exitCode }];
  });
}

/** Whether the transaction's deps bring in the program with this hash. */
export function hasCode(
  transaction: Transaction,
  codeHash: string,
  { deployments = [], hashers = [], deps = [] }: Omit<ValidationContext, 'inputs'>,
): boolean {
  const deployed = deployments.filter((known) => [known.codeHash, known.hasherHash].includes(codeHash));
  const custom = hashers.filter((known) => known.codeHash === codeHash);
  return (
    deployed.some(({ cellDeps }) => hasDeps(transaction, cellDeps)) ||
    custom.some(({ cellDep }) => cellDep !== undefined && hasDeps(transaction, [cellDep])) ||
    deps.some(({ data }) => hashHex(data) === codeHash)
  );
}

export function hasDeps({ cellDeps }: Transaction, wanted: readonly CellDep[]): boolean {
  const present = new Set(cellDeps.map(depKey));
  return wanted.length > 0 && wanted.every((dep) => present.has(depKey(dep)));
}

export function depKey({ outPoint, depType }: CellDep): string {
  return `${outPointKey(outPoint)}:${depType}`;
}

/** Says why the transaction would be refused, or returns nothing if it is valid for all of its files. */
export function findRefusal(
  transaction: Transaction,
  context: ValidationContext,
): { reason: string; details: Record<string, unknown> } | undefined {
  const verdicts = validateTransaction(transaction, context);
  const refused = verdicts.find(({ violation, exitCode }) => violation !== undefined || exitCode !== 0);
  if (refused === undefined) return undefined;
  const details = { rule: refused.violation?.rule, exitCode: refused.exitCode };
  return { reason: describeRefusal(refused), details };
}

function describeRefusal({ typeId, violation, exitCode, vmError }: Verdict): string {
  if (vmError !== undefined) return `the script of file ${typeId} would fail: ${vmError}`;
  if (!violation) return `the deployed script would fail file ${typeId} with exit code ${exitCode}`;
  const rule = typeof violation.rule === 'number' ? `Rule ${violation.rule}` : `the ${violation.rule} rule`;
  return `file ${typeId} breaks ${rule}: ${violation.message}`;
}

/**
 * The standard's rules and the deployed scripts' checks decode the same cells, which can have thousands of
 * backlinks. The strict decoding runs first, so a lenient result is never reused for it.
 */
function cachingDecoder(version: Version): ScriptGroup['decode'] {
  const decoded = new Map<Uint8Array, CellData>();
  return (bytes, options) => {
    const data = decoded.get(bytes) ?? decodeCellData(bytes, version, options);
    decoded.set(bytes, data);
    return data;
  };
}

/** The deps before the first dep group. Only these keep their positions once a node has expanded the groups. */
export function leadingCodeDeps(cellDeps: readonly CellDep[] = []): readonly CellDep[] {
  const firstGroup = cellDeps.findIndex(({ depType }) => depType !== 'code');
  return firstGroup < 0 ? cellDeps : cellDeps.slice(0, firstGroup);
}

function findOrigins({ cellDeps }: Transaction, deps: readonly Cell[], fork: Script): GroupCell[] {
  return leadingCodeDeps(cellDeps).flatMap(({ outPoint }) => {
    const cell = deps.find((dep) => dep.outPoint && outPointKey(dep.outPoint) === outPointKey(outPoint));
    const type = cell?.cellOutput.type;
    return cell && type && isForkable(type, fork)
      ? [{ data: fromHex(cell.data), txHash: outPoint.txHash }]
      : [];
  });
}
