/** Checks of callers' arguments, and of limits before they cost memory. @module */
import { describeValue, StowageError } from './error.ts';

/** @throws {StowageError} `INVALID_ARGUMENT` unless `value` is a safe integer from `min` to `max`. */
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
  );
}

/** @throws {StowageError} `INVALID_ARGUMENT` unless `value` is bytes, `length` of them if that is given. */
export function checkBytes(name: string, value: Uint8Array, length?: number): Uint8Array {
  if (isBytes(value) && (length === undefined || value.length === length)) return value;
  const expected = length === undefined ? 'a Uint8Array' : `${length} bytes`;
  throw new StowageError('INVALID_ARGUMENT', `${name} must be ${expected}, got ${describeValue(value)}`);
}

/** @throws {StowageError} `INVALID_ARGUMENT` unless `value` is one of `choices`. */
export function checkChoice<T extends string | number>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `${name} must be one of ${choices.join(', ')}, got ${describeValue(value)}`,
  );
}

/** @throws {StowageError} `LIMIT_EXCEEDED`, naming the `option` that raises the limit. */
export function checkLimit(what: string, found: number | bigint, limit: number, option?: string): void {
  if (found <= limit) return;
  const remedy = option === undefined ? '' : ` (${option} raises it)`;
  throw new StowageError('LIMIT_EXCEEDED', `${what} is ${found}, over the limit of ${limit}${remedy}`, {
    details: option === undefined ? { limit } : { limit, option },
  });
}

/** Goes by the tag too, because arrays from another realm (a test sandbox, an iframe) fail `instanceof`. */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array ||
    (ArrayBuffer.isView(value) && Object.prototype.toString.call(value) === '[object Uint8Array]')
  );
}
