/** Looking for a secret key in bytes that arrive in chunks. @module */
import { concatBytes, formatHex, parseHex, viewOf } from '../bytes.ts';
import { StowageError } from '../error.ts';
import { encodeUtf8 } from '../text.ts';
import { type ChunkTarget, toLatin1, Unpacker } from './unpacker.ts';

/** A test key such as 32 equal bytes turns up in ordinary binary data, so it is looked for only as text. */
const MIN_DISTINCT_BYTES = 8;
const MIN_LENGTH = 16;
/** A small archive can unpack to any size, so only this much of what it holds is searched. */
const MAX_UNPACKED_SIZE = 2 ** 29;
/** Enough for a gzip file in a zip file in a gzip file. */
const MAX_DEPTH = 3;

/** A key, as its bytes or as text. */
export type Secret = Uint8Array | string;

export interface SecretForms {
  readonly pattern: RegExp;
  /** The length of the longest form, which is how far one can reach across the end of a chunk. */
  readonly overlap: number;
  /** False only for bytes that hold no form. It is many times quicker than the pattern. */
  mayMatch(bytes: Uint8Array): boolean;
}

/** Searches one file, and what it unpacks to. */
export class SecretSearch {
  isFound = false;
  readonly input: ChunkTarget;
  readonly #forms: SecretForms;
  #unpackedSize = 0;

  constructor(forms: SecretForms) {
    this.#forms = forms;
    this.input = this.#open(0);
  }

  #open(depth: number): ChunkTarget {
    const { pattern, overlap, mayMatch } = this.#forms;
    const unpacker = depth < MAX_DEPTH ? new Unpacker(() => this.#open(depth + 1)) : undefined;
    let tail = '';
    return {
      isFull: () => this.isFound || this.#unpackedSize > MAX_UNPACKED_SIZE,
      write: async (chunk) => {
        if (depth > 0) this.#unpackedSize += chunk.length;
        const seam = tail + toLatin1(chunk.subarray(0, overlap));
        if (pattern.test(seam) || (mayMatch(chunk) && pattern.test(toLatin1(chunk)))) this.isFound = true;
        tail = (tail + toLatin1(chunk.subarray(-overlap))).slice(-overlap);
        if (!this.input.isFull()) await unpacker?.write(chunk);
      },
      end: async () => unpacker?.end(),
    };
  }
}

export function compileSecrets(secrets: readonly Secret[]): SecretForms {
  if (
    !Array.isArray(secrets) ||
    secrets.length === 0 ||
    secrets.some(({ length }) => !(length >= MIN_LENGTH))
  ) {
    throw new StowageError('INVALID_ARGUMENT', `give a list of secrets, each at least ${MIN_LENGTH} long`);
  }
  const forms = secrets.flatMap(formsOf);
  const escaped = forms.map((form) => toLatin1(form).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return {
    pattern: new RegExp(escaped.join('|'), 'i'),
    overlap: Math.max(...forms.map(({ length }) => length)),
    mayMatch: compileSampler(forms),
  };
}

/** Looks at four bytes in every so many, close enough together that each form would cover one such sample. */
function compileSampler(forms: readonly Uint8Array[]): SecretForms['mayMatch'] {
  const LOWER_CASE = 0x20202020;
  const step = Math.min(...forms.map(({ length }) => length)) - 3;
  const words = new Set<number>();
  const lowHalves = new Uint8Array(2 ** 16);
  for (const form of forms) {
    for (let i = 0; i + 4 <= form.length; i++) words.add(viewOf(form).getInt32(i) | LOWER_CASE);
  }
  for (const word of words) lowHalves[word & 0xffff] = 1;
  return (bytes) => {
    const view = viewOf(bytes);
    for (let i = 0; i + 4 <= bytes.length; i += step) {
      const word = view.getInt32(i) | LOWER_CASE;
      if (lowHalves[word & 0xffff] === 1 && words.has(word)) return true;
    }
    return false;
  };
}

function formsOf(secret: Secret): Uint8Array[] {
  if (typeof secret === 'string' && !/^(0x)?([0-9a-f]{2})+$/i.test(secret)) return textForms(secret);
  const bytes = typeof secret === 'string' ? parseHex(secret) : secret;
  if (new Set(bytes).size < MIN_DISTINCT_BYTES) return textForms(formatHex(bytes));
  return [...textForms(formatHex(bytes)), bytes, ...base64Forms(bytes)];
}

/** Without its last zero byte, UTF-16LE is also found in UTF-16BE. */
function textForms(text: string): Uint8Array[] {
  const units = text.split('').map((unit) => Uint8Array.of(unit.charCodeAt(0), unit.charCodeAt(0) >> 8));
  return [encodeUtf8(text), concatBytes(units).subarray(0, -1)];
}

/** Base64 depends on where the bytes start within a group of three, so there are three forms. */
function base64Forms(bytes: Uint8Array): Uint8Array[] {
  return [0, 1, 2].map((skip) => {
    const groups = bytes.subarray(skip, bytes.length - ((bytes.length - skip) % 3));
    return encodeUtf8(btoa(String.fromCharCode(...groups)));
  });
}
