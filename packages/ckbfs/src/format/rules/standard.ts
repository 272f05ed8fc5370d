/**
 * Rules 1 to 16, in the order in which onchain/type-script.c checks them. Versions 1 and 3, which the
 * standard does not describe, are checked against the closest equivalent of each rule.
 * @module
 */
import { equalBytes, isStowageError, StowageError } from '@x/primitives';
import { addsLink, type CellData, type State, sameLinks } from '../cell-data.ts';
import { checksumOf, formatChecksum } from '../checksum.ts';
import { hexLength } from '../hex.ts';
import { computeTypeId, splitArgs } from '../type-id.ts';
import { decodeSegment, NO_PREVIOUS, type PreviousState } from '../witness.ts';
import type { GroupCell, ScriptGroup } from './script-group.ts';

/** A rule of the standard that a transaction breaks. */
export interface Violation {
  /** The rule's number in the standard, or the name of one of the two checks that have no number there. */
  readonly rule: number | 'type-id' | 'index-count';
  readonly message: string;
}

/** What a transaction does to a file. */
export type Operation = 'publish' | 'append' | 'transfer' | 'fork';

/** What a transaction does to a file under the protocol's rules, or the rule that it breaks. */
export interface RuleCheck {
  /** Absent when a rule is broken. */
  readonly operation?: Operation;
  /** The first broken rule. */
  readonly violation?: Violation;
  /**
   * Whether this is a valid transfer after which no backlink leads to the last segment. Readers that follow
   * backlinks then miss it.
   */
  readonly lossy: boolean;
}

const MAX_INDEXES = 4096;

export function checkRules(group: ScriptGroup): RuleCheck {
  try {
    return checkGroup(group);
  } catch (error) {
    if (!isStowageError(error)) throw error;
    const rule =
      error.code === 'INVALID_CELL_DATA' ? 1 : (error.details.rule as Violation['rule'] | undefined);
    if (rule === undefined) throw error;
    return { violation: { rule, message: error.message }, lossy: false };
  }
}

/** The exit code of this package's script, as onchain/ckb.h defines it. */
export function ownExitCode(violation: Violation | undefined): number {
  const rule = violation?.rule ?? 0;
  return typeof rule === 'number' ? rule : { 'type-id': 20, 'index-count': 21 }[rule];
}

function brokenRule(rule: Violation['rule'], message: string): StowageError {
  return new StowageError('RULE_VIOLATION', message, { details: { rule } });
}

function assertRule(holds: boolean, rule: Violation['rule'], message: string): asserts holds {
  if (!holds) throw brokenRule(rule, message);
}

function checkGroup(group: ScriptGroup): RuleCheck {
  const { type, inputs, outputs } = group;
  const [[input], [output]] = [inputs, outputs];
  assertRule(output !== undefined, 5, 'a file cell cannot be destroyed, nor its type script changed');
  assertRule(outputs.length === 1 && inputs.length <= 1, 'type-id', 'two cells cannot be the same file');
  const argsSize = hexLength(type.args);
  assertRule(
    argsSize === 32 || argsSize === 64,
    'type-id',
    `the type arguments must be 32 or 64 bytes, found ${argsSize}`,
  );
  const file = group.decode(output.data);
  if (input !== undefined) return checkUpdate(group, file, stateOf(input, group));

  const [first] = group.transaction.inputs;
  const expected = first && computeTypeId(first, output.position);
  const { typeId } = splitArgs(type);
  assertRule(typeId === expected, 'type-id', `the TypeID must be ${expected}, found ${typeId}`);
  const isFork = file.backlinks.length > 0;
  assertRule(file.indexes.length > 0, isFork ? 13 : 9, 'a new file must name at least one witness');
  checkContent(group, file, isFork ? findOrigin(group, file) : undefined);
  return { operation: isFork ? 'fork' : 'publish', lossy: false };
}

function findOrigin(group: ScriptGroup, fork: CellData): State {
  for (const cell of group.origins) {
    const origin = stateOf(cell, group);
    if (addsLink(fork, origin)) return origin;
  }
  throw brokenRule(
    3,
    "a new file's backlinks must be those of a cell dep that comes before any dep group, then one to it",
  );
}

function checkUpdate(group: ScriptGroup, file: CellData, old: State): RuleCheck {
  const keepsNames = equalBytes(file.contentType, old.contentType) && equalBytes(file.filename, old.filename);
  assertRule(keepsNames, 12, 'the content type and the filename cannot change');
  const keepsLinks = sameLinks(file.backlinks, old.backlinks);
  const keepsChecksum = file.checksum === old.checksum;
  const lastLink = old.backlinks.at(-1);

  if (file.indexes.length === 0) {
    const looksAppended = lastLink !== undefined && addsLink(file, old);
    assertRule(keepsChecksum || !looksAppended, 13, 'an append must name at least one witness');
    assertRule(keepsChecksum, 16, 'a transfer cannot change the checksum');
    if (lastLink === undefined)
      assertRule(addsLink(file, old), 15, 'a first transfer must add a true backlink to the spent cell');
    else assertRule(keepsLinks, 15, 'a transfer cannot change existing backlinks or add to them');
    const lossy = lastLink !== undefined && old.indexes.length > 0 && lastLink.checksum !== old.checksum;
    return { operation: 'transfer', lossy };
  }
  const followsFirstTransfer = old.indexes.length === 0 && old.backlinks.length === 1;
  if (group.version !== 3 && !addsLink(file, old) && !(keepsLinks && followsFirstTransfer)) {
    assertRule(!(keepsLinks && keepsChecksum), 14, "a transfer must leave the cell's indexes empty");
    throw brokenRule(10, 'an append must keep the backlinks, and add one true backlink to the spent cell');
  }
  checkContent(group, file, old);
  return { operation: 'append', lossy: false };
}

function checkContent(group: ScriptGroup, file: CellData, old: State | undefined): void {
  assertRule(
    file.indexes.length <= MAX_INDEXES,
    'index-count',
    `a cell can name at most ${MAX_INDEXES} witnesses`,
  );
  const { parts, previous } = decodeSegment(group.witnesses, file.indexes, group.version);
  if (previous !== undefined) checkPrevious(previous, old);
  assertRule(
    group.hasHasher(splitArgs(group.type).hasherHash),
    4,
    "the file's hasher is not among the cell deps",
  );
  const checksummer = group.checksummer();
  const checksum = checksumOf(checksummer, parts, old?.checksum ?? checksummer.initial);
  const message = `the content has the checksum ${formatChecksum(checksum)}, the cell says ${formatChecksum(file.checksum)}`;
  assertRule(checksum === file.checksum, old === undefined ? 9 : 11, message);
}

function checkPrevious(found: PreviousState, old: State | undefined): void {
  const { txHash, index, checksum } = old === undefined ? NO_PREVIOUS : { ...old, index: old.indexes[0] };
  const pointsBack = found.txHash === txHash && found.index === index;
  assertRule(pointsBack, old ? 10 : 3, `the head witness must point to witness ${index} of ${txHash}`);
  const resumes = found.checksum === checksum;
  assertRule(resumes, old ? 11 : 9, `the head witness must resume from ${formatChecksum(checksum)}`);
}

function stateOf({ data, txHash }: GroupCell, { decode }: ScriptGroup): State {
  return { ...decode(data), txHash };
}
