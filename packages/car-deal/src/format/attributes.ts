/** The modes, times and link targets that UnixFS nodes may carry. @module */
import { checkInteger } from '@x/primitives';

/** What is kept of a file, folder or link besides its name and content. */
export interface Attributes {
  /** The permission bits, such as `0o644`, with the setuid, setgid and sticky bits. A link has none. */
  readonly mode?: number | undefined;
  /** When it was last modified: whole seconds since 1970, negative before it, and the nanoseconds after those. */
  readonly mtime?: { readonly seconds: number; readonly nanoseconds: number } | undefined;
}

export const MODE_BITS = 0o7777;
export const MAX_NANOSECONDS = 999_999_999;
/** No system makes a longer link. */
export const MAX_TARGET_SIZE = 4095;

export function isLinkTarget(bytes: Uint8Array): boolean {
  return bytes.length > 0 && bytes.length <= MAX_TARGET_SIZE && !bytes.includes(0);
}

/** @throws {StowageError} `INVALID_ARGUMENT`. */
export function checkAttributes({ mode, mtime }: Attributes): void {
  if (mode !== undefined) checkInteger('a mode', mode, 0, MODE_BITS);
  if (mtime === undefined) return;
  checkInteger("an mtime's seconds", mtime?.seconds, Number.MIN_SAFE_INTEGER);
  checkInteger("an mtime's nanoseconds", mtime.nanoseconds, 0, MAX_NANOSECONDS);
}
