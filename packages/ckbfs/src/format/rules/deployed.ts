/** Predicts the exit code of the scripts on mainnet and testnet, faults included. @module */
import { equalBytes, isStowageError } from '@x/primitives';
import { type CellData, type State, sameIndexes, sameLinks } from '../cell-data.ts';
import { checksumOf } from '../checksum.ts';
import { hexLength, ZERO_HASH } from '../hex.ts';
import { u32At } from '../molecule.ts';
import { computeTypeId, splitArgs } from '../type-id.ts';
import { CONTINUATION_HEADER_SIZE, HEAD_SIZE, PART_HEADER_SIZE, previousIn } from '../witness.ts';
import type { ScriptGroup } from './script-group.ts';

const EXIT = {
  ok: 0,
  panic: -1,
  missingWitness: -1,
  tooShort: -3,
  encoding: -4,
  wrongChecksum: -101,
  badPublish: 101,
  badTypeId: 102,
  destroyed: 103,
  fieldChanged: 105,
  noHasher: 106,
  twoOutputs: 107,
  badAppend: 108,
  badTransfer: 109,
  badPrevious: 112,
} as const;

/** The largest block that the hashers' allocator can hand out. */
export const HASHER_HEAP_BLOCK: number = 256 * 1024;

export function deployedExitCode(group: ScriptGroup): number {
  const [[input], [output]] = [group.inputs, group.outputs];
  if (output === undefined) return EXIT.destroyed;
  if (group.outputs.length > 1) return EXIT.twoOutputs;
  try {
    const decode = (data: Uint8Array): CellData => group.decode(data, { lenient: true });
    const file = decode(output.data);
    if (input === undefined) return publish(group, file, output.position);
    return update(group, file, { ...decode(input.data), txHash: input.txHash });
  } catch (error) {
    if (isStowageError(error, 'INVALID_CELL_DATA')) return EXIT.encoding;
    throw error;
  }
}

function publish(group: ScriptGroup, file: CellData, position: number): number {
  const { typeId, hasherHash } = splitArgs(group.type);
  const [first] = group.transaction.inputs;
  if (hexLength(group.type.args) < 32) return EXIT.tooShort;
  if (first === undefined || typeId !== computeTypeId(first, position)) return EXIT.badTypeId;
  if (group.version === 3) return checkChain(group, file, { txHash: ZERO_HASH, index: 0 }, hasherHash);
  // The scripts' test for a fork's origin can never succeed, so any backlink fails.
  if (file.indexes.length === 0 || file.backlinks.length > 0) return EXIT.badPublish;
  return checkList(group, file, undefined, hasherHash);
}

function update(group: ScriptGroup, file: CellData, old: State): number {
  if (!equalBytes(file.contentType, old.contentType) || !equalBytes(file.filename, old.filename))
    return EXIT.fieldChanged;
  // The scripts forget to skip the arguments' length prefix, and so look four bytes too early.
  const { args } = group.type;
  const hasherHash = hexLength(args) < 60 ? undefined : `0x${args.slice(2 + 2 * 28, 2 + 2 * 60)}`;
  if (group.version === 3)
    return checkChain(group, file, { txHash: old.txHash, index: old.indexes[0] }, hasherHash);
  if (file.indexes.length === 0) return transfer(file, old);

  const [link, ...more] = file.backlinks.slice(old.backlinks.length);
  if (!sameLinks(file.backlinks.slice(0, old.backlinks.length), old.backlinks)) return EXIT.badAppend;
  if (old.indexes.length > 0 || old.backlinks.length > 1) {
    if (link === undefined || more.length > 0) return EXIT.badAppend;
    if (link.txHash !== old.txHash && !sameIndexes(link.indexes, old.indexes)) return EXIT.badAppend;
  }
  return checkList(group, file, old.checksum, hasherHash);
}

function transfer(file: CellData, old: State): number {
  if (file.checksum !== old.checksum) return EXIT.fieldChanged;
  if (old.backlinks.length > 0) return sameLinks(file.backlinks, old.backlinks) ? EXIT.ok : EXIT.fieldChanged;
  return file.backlinks.length === 1 && file.backlinks[0]?.txHash === old.txHash ? EXIT.ok : EXIT.badTransfer;
}

/** The hasher of versions 1 and 2, which skips each header unread. */
function checkList(
  group: ScriptGroup,
  file: CellData,
  previous: number | undefined,
  hasherHash: string | undefined,
): number {
  if (!group.hasHasher(hasherHash)) return EXIT.noHasher;
  const parts: Uint8Array[] = [];
  for (const index of file.indexes) {
    const witness = group.witnesses.at(index);
    if (witness === undefined || witness.length < PART_HEADER_SIZE || witness.length > HASHER_HEAP_BLOCK)
      return EXIT.panic;
    parts.push(witness.subarray(PART_HEADER_SIZE));
  }
  return compare(group, file, parts, previous);
}

/** Version 3, whose hasher gathers all parts in one buffer that doubles as it fills. */
function checkChain(
  group: ScriptGroup,
  file: CellData,
  expected: { readonly txHash: string; readonly index: number | undefined },
  hasherHash: string | undefined,
): number {
  const head = group.witnesses.at(file.indexes[0] ?? 0);
  if (head === undefined) return EXIT.missingWitness;
  if (head.length < HEAD_SIZE) return EXIT.tooShort;
  const previous = previousIn(head);
  if (previous.txHash !== expected.txHash || previous.index !== expected.index) return EXIT.badPrevious;
  if (!group.hasHasher(hasherHash)) return EXIT.noHasher;
  if (head[5] !== 3) return EXIT.wrongChecksum;

  const parts = [head.subarray(HEAD_SIZE)];
  let size = head.length - HEAD_SIZE;
  let room = size;
  for (let next = u32At(head, HEAD_SIZE - 4); next !== 0 && room <= HASHER_HEAP_BLOCK; ) {
    const witness = group.witnesses.at(next);
    if (witness === undefined || witness.length < CONTINUATION_HEADER_SIZE) return EXIT.wrongChecksum;
    if (parts.push(witness.subarray(CONTINUATION_HEADER_SIZE)) > group.transaction.witnesses.length + 1)
      return EXIT.panic;
    size += witness.length - CONTINUATION_HEADER_SIZE;
    if (size > room) room = Math.max(2 * room, size);
    next = u32At(witness, 0);
  }
  // The hasher treats a previous checksum of 0 as the start of the file.
  return room > HASHER_HEAP_BLOCK ? EXIT.panic : compare(group, file, parts, previous.checksum || undefined);
}

function compare(
  group: ScriptGroup,
  file: CellData,
  parts: readonly Uint8Array[],
  previous: number | undefined,
): number {
  const checksummer = group.checksummer();
  return checksumOf(checksummer, parts, previous ?? checksummer.initial) === file.checksum
    ? EXIT.ok
    : EXIT.wrongChecksum;
}
