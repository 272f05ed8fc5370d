import type { ErrorCode } from './error-code.ts';

/** What a {@link StowageError} can carry besides its code and message. */
export interface StowageErrorOptions {
  readonly cause?: unknown;
  readonly details?: Readonly<Record<string, unknown>>;
}

/** The error that every Stowage package throws. Programs should act on its `code` and `details`, not its message. */
export class StowageError extends Error {
  override readonly name = 'StowageError';
  /** Stable across releases, unlike the message. */
  readonly code: ErrorCode;
  /** Facts that a program may act on, such as an HTTP status. */
  readonly details: Readonly<Record<string, unknown>>;

  constructor(code: ErrorCode, message: string, options: StowageErrorOptions = {}) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined);
    this.code = code;
    this.details = options.details ?? {};
  }
}

/**
 * Whether `error` is a StowageError, with `code` if that is given. Unlike `instanceof`, it also recognises
 * errors from another copy of this package.
 * @example
 * ```js
 * import { isStowageError, parseHex } from '@x/primitives';
 *
 * try {
 *   parseHex('not hex');
 * } catch (error) {
 *   console.log(isStowageError(error, 'INVALID_HEX')); // true
 * }
 * ```
 */
export function isStowageError(error: unknown): error is StowageError;
export function isStowageError<Code extends ErrorCode>(
  error: unknown,
  code: Code,
): error is StowageError & { readonly code: Code };
export function isStowageError(error: unknown, code?: string): boolean {
  if (!(error instanceof Error) || error.name !== 'StowageError' || !('code' in error)) return false;
  return code === undefined || error.code === code;
}

/** Whether `error` says that what was asked for does not exist, in any protocol or at a URL. */
export function isNotFound(error: unknown): boolean {
  return isStowageError(error) && (error.code.endsWith('_NOT_FOUND') || error.details.status === 404);
}

/** The same error with more details, such as a `hint` that says what to do, and perhaps another message. */
export function withDetails(
  error: StowageError,
  details: object,
  message: string = error.message,
): StowageError {
  return new StowageError(error.code, message, { cause: error, details: { ...error.details, ...details } });
}

/** Text that may be a key given in the wrong place: a line of about 32 bytes in hex, or a Factom secret. */
const POSSIBLE_KEY = /^\s*(?:0x)?(?:[0-9a-f]{60,68}|Es\w{50})\s*$/im;

/** Describes a value for an error message. The result is short, has no control characters, and never quotes a likely key. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') {
    if (POSSIBLE_KEY.test(value.slice(0, 200))) return `${value.length} characters that may hold a key`;
    return `"${escapeText(value.length > 100 ? `${value.slice(0, 100)}…` : value)}"`;
  }
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Replaces control, line-breaking and direction-changing characters with `\u` escapes. */
export function escapeText(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
