import { parseHex } from './bytes.ts';
import { describeValue, StowageError } from './error.ts';
import { decodeText } from './text.ts';

/** Walks untrusted JSON or CBOR. A value of the wrong type throws `code`, with the path that led to it. */
export class Field {
  readonly value: unknown;
  readonly #code: string;
  readonly #path: string;

  constructor(value: unknown, code: string, path: string) {
    this.value = value;
    this.#code = code;
    this.#path = path;
  }

  /** Parses JSON however it was saved. */
  static parseJson(saved: Uint8Array | string, code: string, subject: string): Field {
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

  get(key: string): Field {
    if (!isRecord(this.value)) this.expected('an object');
    return new Field(this.has(key) ? this.value[key] : undefined, this.#code, `${this.#path}.${key}`);
  }

  list(): Field[] {
    if (!Array.isArray(this.value)) this.expected('a list');
    return this.value.map((item, i) => new Field(item, this.#code, `${this.#path}[${i}]`));
  }

  string(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a string');
  }

  integer(min = 0, max: number = Number.MAX_SAFE_INTEGER): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= min && value <= max)
      return value;
    return this.expected(`a whole number from ${min} to ${max}`);
  }

  /** Bytes written as hex, with or without `0x`. */
  hex(length?: number): Uint8Array<ArrayBuffer> {
    try {
      return parseHex(this.string(), this.#path, length);
    } catch {
      return this.expected(length === undefined ? 'pairs of hex digits' : `${2 * length} hex digits`);
    }
  }

  expected(what: string): never {
    const found = this.value === undefined ? 'nothing' : describeValue(this.value);
    throw new StowageError(this.#code, `${this.#path} must be ${what}, got ${found}`);
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
