import { parseHex } from './bytes.ts';
import { checkVersion } from './checks.ts';
import { describeValue, StowageError } from './error.ts';
import type { ErrorCode } from './error-code.ts';
import { decodeText } from './text.ts';

/**
 * A value inside untrusted JSON or CBOR. Asking for the wrong type throws an error with the given `code`,
 * whose message has the path to the value.
 * @example
 * ```js
 * import { Field } from '@x/primitives';
 *
 * const reply = Field.parseJson('{"blocks":[{"height":7}]}', 'BAD_REPLY', 'the reply');
 * console.log(reply.get('blocks').list()[0]?.get('height').integer()); // 7
 * ```
 */
export class Field {
  readonly value: unknown;
  readonly #code: ErrorCode;
  readonly #path: string;

  constructor(value: unknown, code: ErrorCode, path: string) {
    this.value = value;
    this.#code = code;
    this.#path = path;
  }

  /** Parses JSON in any encoding that `decodeText` reads. `subject` is what errors call the document. */
  static parseJson(saved: Uint8Array | string, code: ErrorCode, subject: string): Field {
    let text: string | undefined;
    try {
      text = decodeText(saved, subject);
      return new Field(JSON.parse(text), code, subject);
    } catch (cause) {
      const found = text === undefined ? 'bytes that are neither UTF-8 nor UTF-16' : describeValue(text);
      throw new StowageError(code, `${subject} must be JSON, got ${found}`, { cause });
    }
  }

  /** This field, unless it is absent or null: `field.get('tag').optional?.string()`. */
  get optional(): Field | undefined {
    return this.value === undefined || this.value === null ? undefined : this;
  }

  /** Whether this is an object with that key. */
  has(key: string): boolean {
    return isRecord(this.value) && Object.hasOwn(this.value, key);
  }

  /** The member of this object. It may be absent. */
  get(key: string): Field {
    if (!isRecord(this.value)) this.expected('an object');
    return new Field(this.has(key) ? this.value[key] : undefined, this.#code, `${this.#path}.${key}`);
  }

  /** The items of this list. */
  list(): Field[] {
    if (!Array.isArray(this.value)) this.expected('a list');
    return this.value.map((item, i) => new Field(item, this.#code, `${this.#path}[${i}]`));
  }

  /** The value, which must be a string. */
  string(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a string');
  }

  /** The value, which must be a whole number from `min` to `max`. */
  integer(min = 0, max: number = Number.MAX_SAFE_INTEGER): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= min && value <= max)
      return value;
    return this.expected(`a whole number from ${min} to ${max}`);
  }

  /** The bytes of the value, which must be hex, with or without `0x`. */
  hex(length?: number): Uint8Array<ArrayBuffer> {
    try {
      return parseHex(this.string(), this.#path, length);
    } catch {
      return this.expected(length === undefined ? 'pairs of hex digits' : `${2 * length} hex digits`);
    }
  }

  /** Throws the error that says this field must be `what`. */
  expected(what: string): never {
    const found = this.value === undefined ? 'nothing' : describeValue(this.value);
    throw new StowageError(this.#code, `${this.#path} must be ${what}, got ${found}`);
  }
}

/**
 * Checks the `format` and `version` with which each of our own JSON files starts.
 * @throws {StowageError} `UNSUPPORTED_VERSION` for a version after `newest`, and otherwise the field's own code.
 */
export function checkFormat(file: Field, format: string, newest: number): void {
  if (file.get('format').string() !== format) file.get('format').expected(`"${format}"`);
  checkVersion(`this ${format}`, file.get('version').integer(1), newest);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
