/** Several copies of one deal, read as one source. @module */
import { type AbortOptions, isStowageError, readRange, type StowageError } from '@x/primitives';
import type { DealSource } from './deal-set.ts';

/** The codes of a server that refuses or does not answer. */
export const UNREACHABLE: readonly string[] = ['HTTP_ERROR', 'NETWORK_ERROR', 'PROVIDER_ERROR', 'TIMEOUT'];
const READ_FAILURES = [...UNREACHABLE, 'BAD_REPLY', 'IO_ERROR', 'SHORT_READ', 'SOURCE_CHANGED', 'TRUNCATED'];
const DAMAGE = ['BLOCK_MISMATCH', 'COMMITMENT_MISMATCH', 'DEAL_MISMATCH', 'INVALID_MANIFEST'];

/** Whether a disk or a server failed to give the bytes that it was asked for. */
export function isReadFailure(error: unknown): error is StowageError {
  return isStowageError(error) && READ_FAILURES.includes(error.code);
}

/** Whether another copy of the deal might not fail in this way. */
export function isFaultOfCopy(error: unknown): error is StowageError {
  return isReadFailure(error) || (isStowageError(error) && DAMAGE.includes(error.code));
}

export function copiesOf(source: DealSource): readonly DealSource[] {
  return source.copies ?? [source];
}

/** One source for copies of equal length. A read goes to the copy that last worked, and to the others if that fails. */
export function mergeCopies(sources: readonly DealSource[]): DealSource {
  const copies = [...new Set(sources.flatMap(copiesOf))];
  const [first] = copies as [DealSource];
  if (copies.length === 1) return first;
  const merged: DealSource = {
    size: first.size,
    copies,
    ...providersOf(copies),
    read: (offset, length, options?: AbortOptions) =>
      fromAnyCopy(merged, (copy) => readRange(copy, offset, length, options)),
  };
  return merged;
}

/** Calls `read` with each copy until one is good. If none is, it throws the first damage, or else the first failure. */
export async function fromAnyCopy<T>(source: DealSource, read: (copy: DealSource) => Promise<T>): Promise<T> {
  const faults: StowageError[] = [];
  for (const copy of [...copiesOf(source)]) {
    try {
      const result = await read(copy);
      // Damage tends to come in runs, so the next read starts with this copy.
      if (faults.length > 0) source.copies?.sort((a, b) => Number(b === copy) - Number(a === copy));
      return result;
    } catch (error) {
      if (!isFaultOfCopy(error)) throw error;
      faults.push(error);
    }
  }
  throw faults.find((fault) => !isReadFailure(fault)) ?? faults[0];
}

/** A deal at its right length. Zeros stand in for a lost end: most of that is zeros, and every block is checked anyway. */
export function withLength(source: DealSource, size: number): DealSource {
  if (source.size === size) return source;
  return {
    size,
    storedSize: source.size,
    name: source.name,
    location: source.location,
    ...providersOf([source]),
    async read(offset, length, options) {
      const stored = Math.min(length, source.size - offset);
      if (stored === length) return readRange(source, offset, length, options);
      const bytes = new Uint8Array(length);
      if (stored > 0) bytes.set(await readRange(source, offset, stored, options));
      return bytes;
    },
  };
}

/** If providers hold some of the copies, each of them is asked for the set's other deals. */
function providersOf(copies: readonly DealSource[]): Pick<DealSource, 'piece' | 'openOther'> {
  const piece = copies.find((copy) => copy.piece !== undefined)?.piece;
  const openers = copies.flatMap((copy) => copy.openOther?.bind(copy) ?? []);
  if (openers.length === 0) return { piece };
  return {
    piece,
    openOther: async (other) => mergeCopies(await Promise.all(openers.map((open) => open(other)))),
  };
}
