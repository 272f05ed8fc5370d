/** What a bundle's index says about one file, and what can be wrong with an index. @module */
import { StowageError } from '@x/primitives';

/** One file in a bundle, as the index describes it. */
export interface Entry {
  readonly name: string;
  /** Counted from the start of the data. In the default layout, that is the start of the file. */
  readonly offset: number;
  readonly size: number;
  /** The stored number. 1 means SHA-256. 0 means "unknown" in Greenfield's software, but SHA-256 in the text of BEP-323. */
  readonly hashAlgorithm: number;
  readonly hash: Uint8Array<ArrayBuffer> | undefined;
  /** Empty when there is none. */
  readonly contentType: string;
  readonly tags: ReadonlyMap<string, string>;
}

export const HASH_SIZE = 32;
/** The values of `hashAlgorithm` in deployed software. */
export const HashAlgorithm = { UNKNOWN: 0, SHA256: 1 } as const;

/** An empty Map takes more memory than the rest of an entry, so it is made only when `tags` is first used. */
const LAZY_TAGS: PropertyDescriptor & ThisType<Entry> = {
  enumerable: true,
  configurable: true,
  get() {
    const value = new Map<string, string>();
    Reflect.defineProperty(this, 'tags', { value, writable: true });
    return value;
  },
  set(value) {
    Reflect.defineProperty(this, 'tags', { value, writable: true });
  },
};

/** Makes an entry to hand out. Its `tags` Map is its own, so a change to it affects no other entry. */
export function createEntry(
  { name, offset, size, hashAlgorithm, hash, contentType }: Omit<Entry, 'tags'>,
  tags: readonly (readonly [key: string, value: string])[],
): Entry {
  if (tags.length > 0) return { name, offset, size, hashAlgorithm, hash, contentType, tags: new Map(tags) };
  const entry = { name, offset, size, hashAlgorithm, hash, contentType };
  return Object.defineProperty(entry, 'tags', LAZY_TAGS) as Entry;
}

/** Why a bundle is refused: the `details.reason` of the error. */
export type FaultReason =
  | 'too-short'
  | 'version'
  | 'empty-index'
  | 'index-size'
  | 'protobuf'
  | 'utf8'
  | 'duplicate-name'
  | 'bounds'
  | 'overlap'
  | 'hash-length'
  | 'hash-mismatch';

/** What is unusual about a bundle, or a set of them, that can still be read. */
export type WarningReason =
  | ('gap' | 'alias' | 'empty-name' | 'missing-hash' | 'unknown-algo')
  | ('unknown-set' | 'incomplete-set' | 'numbering-gap');

/** Something unusual that does not stop a bundle from being read. All cases of one reason share one warning. */
export interface BundleWarning {
  readonly reason: WarningReason;
  /** Describes the first case. */
  readonly message: string;
  readonly count: number;
}

export function invalidBundle(reason: FaultReason | WarningReason, problem: string): StowageError {
  const message = `not a valid bundle (${reason}): ${problem}`;
  return new StowageError('INVALID_BUNDLE', message, { details: { reason } });
}

/** Counts warnings by reason, so that a million odd entries make one warning. */
export function addWarning(
  warnings: BundleWarning[],
  reason: WarningReason,
  describe: () => string,
  times = 1,
): void {
  const at = warnings.findIndex((warning) => warning.reason === reason);
  const { message = describe(), count = 0 } = warnings[at] ?? {};
  warnings[at < 0 ? warnings.length : at] = { reason, message, count: count + times };
}

export function refuseWarnings([first]: readonly BundleWarning[]): void {
  if (first !== undefined) throw invalidBundle(first.reason, `${first.message}, which strict mode refuses`);
}
