/** Solidity's types, read from the text in which a contract declares them. @module */
import { describeValue, StowageError } from '@x/primitives';

export const WORD = 32;

export type AbiType =
  | { readonly kind: 'address' | 'bool' | 'string' | 'bytes' }
  | { readonly kind: 'uint' | 'int'; readonly bits: number }
  | { readonly kind: 'fixed-bytes'; readonly size: number }
  | { readonly kind: 'array'; readonly item: AbiType; readonly length: number | undefined }
  | Tuple;

export interface Tuple {
  readonly kind: 'tuple';
  readonly members: readonly AbiType[];
  /** Absent unless every member has a name. */
  readonly names: readonly string[] | undefined;
}

const NAME = /^[a-z_$][\w$]*$/i;

/** Reads a list such as `uint256 id, (bytes data)[] cids`. */
export function parseTypes(text: string): Tuple {
  const tokens = text.match(/[\w$]+|\[(?:[1-9]\d{0,5})?\]|\S/g) ?? [];

  function fail(): never {
    throw new StowageError('INVALID_ARGUMENT', `${describeValue(text)} is not a list of Solidity types`);
  }

  function take(token: string): boolean {
    if (tokens[0] !== token) return false;
    tokens.shift();
    return true;
  }

  function readType(): AbiType {
    const isTuple = take('(');
    let type = isTuple ? readList() : (elementaryType(tokens.shift() ?? '') ?? fail());
    if (isTuple && !take(')')) fail();
    while (/^\[\d*\]$/.test(tokens[0] ?? '')) {
      const digits = tokens.shift()?.slice(1, -1);
      type = { kind: 'array', item: type, length: digits ? Number(digits) : undefined };
    }
    return type;
  }

  function readList(): Tuple {
    const members: AbiType[] = [];
    const names: string[] = [];
    do {
      members.push(readType());
      if (NAME.test(tokens[0] ?? '')) names.push(tokens.shift() as string);
    } while (take(','));
    if (new Set(names).size < names.length) fail();
    return { kind: 'tuple', members, names: names.length === members.length ? names : undefined };
  }

  if (tokens.length === 0) return { kind: 'tuple', members: [], names: undefined };
  const list = readList();
  return tokens.length === 0 ? list : fail();
}

function elementaryType(name: string): AbiType | undefined {
  if (name === 'address' || name === 'bool' || name === 'string' || name === 'bytes') return { kind: name };
  const [, kind, digits] = /^(uint|int|bytes)([1-9]\d*)?$/.exec(name) ?? [];
  const size = Number(digits ?? 256);
  if (kind === 'bytes') return size <= WORD ? { kind: 'fixed-bytes', size } : undefined;
  if (kind !== 'uint' && kind !== 'int') return undefined;
  return size <= 256 && size % 8 === 0 ? { kind, bits: size } : undefined;
}

/** Writes a type as a function's selector has it: without names or spaces. */
export function formatType(type: AbiType): string {
  if (type.kind === 'tuple') return `(${type.members.map(formatType).join()})`;
  if (type.kind === 'array') return `${formatType(type.item)}[${type.length ?? ''}]`;
  if (type.kind === 'fixed-bytes') return `bytes${type.size}`;
  return 'bits' in type ? `${type.kind}${type.bits}` : type.kind;
}

/** A value of a dynamic type follows its neighbours, and its offset stands in its place among them. */
export function isDynamic(type: AbiType): boolean {
  if (type.kind === 'tuple') return type.members.some(isDynamic);
  if (type.kind === 'array') return type.length === undefined || isDynamic(type.item);
  return type.kind === 'string' || type.kind === 'bytes';
}

/** Keeps the low bits of `value`, as many as an integer type has. */
export function truncate({ kind, bits }: Extract<AbiType, { bits: number }>, value: bigint): bigint {
  return kind === 'int' ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** How many zeros fill the last word of `length` bytes. */
export function paddingFor(length: number): number {
  return (WORD - (length % WORD)) % WORD;
}
