/** Checks of arguments and of limits. @module */
import { describeValue, StowageError } from './error.ts';

/**
 * Returns `value` if it is a safe integer from `min` to `max`.
 * @throws {StowageError} `INVALID_ARGUMENT` otherwise, with `name` as `details.argument`.
 */
export function checkInteger(
  name: string,
  value: number,
  min = 0,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  if (Number.isSafeInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `from ${min} up` : `from ${min} to ${max}`;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `${name} must be a whole number ${range}, got ${describeValue(value)}`,
    { details: { argument: name } },
  );
}

/**
 * Returns `value` if it is a Uint8Array, of `length` bytes if that is given.
 * @throws {StowageError} `INVALID_ARGUMENT` otherwise.
 */
export function checkBytes(name: string, value: Uint8Array, length?: number): Uint8Array {
  if (isBytes(value) && (length === undefined || value.length === length)) return value;
  const expected = length === undefined ? 'a Uint8Array' : `${length} bytes`;
  throw new StowageError('INVALID_ARGUMENT', `${name} must be ${expected}, got ${describeValue(value)}`);
}

/**
 * Returns `value` if it is one of `choices`.
 * @throws {StowageError} `INVALID_ARGUMENT` otherwise.
 */
export function checkChoice<T extends string | number>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `${name} must be one of ${choices.join(', ')}, got ${describeValue(value)}`,
  );
}

/**
 * Refuses an amount that is over its limit. Call it before allocating the memory.
 * @param option the option that raises the limit, if there is one. The message and `details.option` name it.
 * @throws {StowageError} `LIMIT_EXCEEDED`
 */
export function checkLimit(what: string, found: number | bigint, limit: number, option?: string): void {
  if (found <= limit) return;
  const remedy = option === undefined ? '' : ` (${option} raises it)`;
  throw new StowageError('LIMIT_EXCEEDED', `${what} is ${found}, over the limit of ${limit}${remedy}`, {
    details: option === undefined ? { limit } : { limit, option },
  });
}

/**
 * Refuses a file of ours whose version we do not know. `subject` is what the error calls it.
 * @throws {StowageError} `UNSUPPORTED_VERSION`
 */
export function checkVersion(subject: string, version: number, newest: number): void {
  if (version >= 1 && version <= newest) return;
  const message = `${subject} has version ${version}, and this release reads 1 to ${newest}; upgrade Stowage`;
  throw new StowageError('UNSUPPORTED_VERSION', message);
}

/** Also checks the type tag, because arrays from another realm (a test sandbox, an iframe) fail `instanceof`. */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array ||
    (ArrayBuffer.isView(value) && Object.prototype.toString.call(value) === '[object Uint8Array]')
  );
}

export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return Object.prototype.toString.call(value) === '[object ArrayBuffer]';
}
