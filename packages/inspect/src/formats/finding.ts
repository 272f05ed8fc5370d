import { isStowageError } from '@x/primitives';

/** The kinds of thing that can be recognised. Later releases may add more. */
export type FindingKind =
  | 'deal'
  | 'deal-proof'
  | 'car'
  | 'bundle'
  | 'factom-archive'
  | 'blob-header'
  | 'blob-proof'
  | 'piece-cid'
  | 'ckbfs-uri';

/** One field of what was recognised. A text value may come from the file, so escape it before you show it. */
export interface Fact {
  /** Stable across releases. */
  readonly key: string;
  readonly value: string | number | bigint | Uint8Array;
  /** What the field means, in words for people. */
  readonly meaning: string;
}

/** What a file or an identifier is. Recognising it does not verify it. */
export interface Finding {
  readonly kind: FindingKind;
  /** Completes the sentence "This is …". */
  readonly title: string;
  readonly facts: readonly Fact[];
}

export type FactRow = readonly [key: string, value: Fact['value'] | undefined, meaning: string];

/** Turns rows into facts, and leaves out those that have no value. */
export function factsOf(rows: readonly FactRow[]): Fact[] {
  return rows.flatMap(([key, value, meaning]) => (value === undefined ? [] : [{ key, value, meaning }]));
}

/** Runs a reader. Returns `undefined` if it fails with one of `codes`, which only mean that the input is of another kind. */
export async function tryReading<T>(read: () => T | Promise<T>, ...codes: string[]): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (isStowageError(error) && codes.includes(error.code)) return undefined;
    throw error;
  }
}
