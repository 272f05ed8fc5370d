import type { CellDep, Script } from '@ckb-lumos/base';
import { type BackendOptions, StowageError } from '@x/primitives';
import { adler32 } from '../hashing/adler32.ts';
import { splitArgs } from './type-id.ts';

/** A checksum that can be resumed, as appending to a file needs. */
export interface Checksummer {
  /** The checksum of no bytes. */
  readonly initial: number;
  /** Resumes from `checksum`, and returns an unsigned 32-bit number. */
  update(checksum: number, bytes: Uint8Array): number;
}

/** A checksum other than Adler-32 (Rule 4): an on-chain program, and the same function in JavaScript. */
export interface CustomHasher extends Checksummer {
  /** The hash of the program's binary. */
  readonly codeHash: string;
  /** Where the program is. Needed only to write. */
  readonly cellDep?: CellDep | undefined;
}

export interface ChecksumOptions extends BackendOptions {
  /** The custom hashers that files may name. */
  readonly hashers?: readonly CustomHasher[] | undefined;
}

/** @throws {StowageError} `UNKNOWN_HASHER` when the file names one that is not among `hashers`. */
export function checksummerFor(type: Script, options: ChecksumOptions): Checksummer & Partial<CustomHasher> {
  const { hasherHash } = splitArgs(type);
  if (hasherHash === undefined)
    return { initial: 1, update: (checksum, bytes) => adler32(bytes, checksum, options) };
  const hasher = options.hashers?.find(({ codeHash }) => codeHash === hasherHash);
  if (hasher !== undefined) return hasher;
  throw new StowageError(
    'UNKNOWN_HASHER',
    `the file's checksum needs the custom hasher ${hasherHash}, which was not given`,
  );
}

export function checksumOf(checksummer: Checksummer, parts: readonly Uint8Array[], previous: number): number {
  return parts.reduce((checksum, part) => checksummer.update(checksum, part), previous);
}

export function formatChecksum(checksum: number): string {
  return `0x${checksum.toString(16).padStart(8, '0')}`;
}
