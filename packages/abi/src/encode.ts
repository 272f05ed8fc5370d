import { checkBytes, concatBytes, describeValue, encodeUtf8, parseHex, StowageError } from '@x/primitives';
import { type AbiType, formatType, isDynamic, paddingFor, parseTypes, truncate, WORD } from './types.ts';

/**
 * Encodes values as Solidity's `abi.encode` does.
 * @param types a list as a contract declares it, such as `address owner, bytes[] values`.
 * @param values one for each type. A tuple is a list, or an object if all its members have names.
 * @throws {StowageError} `INVALID_ARGUMENT` for a value that is not of its type.
 * @example
 * ```js
 * import { encodeAbi } from '@x/abi';
 *
 * console.log(encodeAbi('uint8, string', [7, 'hello']).length); // 128
 * ```
 */
export function encodeAbi(types: string, values: readonly unknown[]): Uint8Array<ArrayBuffer> {
  return encodeValue(parseTypes(types), values);
}

export function encodeValue(type: AbiType, value: unknown): Uint8Array<ArrayBuffer> {
  switch (type.kind) {
    case 'uint':
    case 'int': {
      if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return refuse(type, value);
      const number = BigInt(value as bigint | number);
      return truncate(type, number) === number ? encodeWord(number) : refuse(type, value);
    }
    case 'bool':
      return typeof value === 'boolean' ? encodeWord(Number(value)) : refuse(type, value);
    case 'address':
      if (typeof value !== 'string' || !/^0x[\da-f]{40}$/i.test(value)) return refuse(type, value);
      return encodeWord(BigInt(value));
    case 'fixed-bytes':
      return padded(checkBytes(`a value of type ${formatType(type)}`, value as Uint8Array, type.size));
    case 'string':
      return typeof value === 'string' ? withLength(encodeUtf8(value)) : refuse(type, value);
    case 'bytes':
      return withLength(checkBytes('a value of type bytes', value as Uint8Array));
    case 'array': {
      if (!Array.isArray(value) || value.length !== (type.length ?? value.length)) return refuse(type, value);
      const items = encodeSequence(new Array(value.length).fill(type.item), value);
      return type.length === undefined ? concatBytes([encodeWord(value.length), items]) : items;
    }
    case 'tuple': {
      const values = Array.isArray(value) ? value : type.names?.map((name) => Object(value)[name]);
      return values?.length === type.members.length
        ? encodeSequence(type.members, values)
        : refuse(type, value);
    }
  }
}

function encodeSequence(types: readonly AbiType[], values: readonly unknown[]): Uint8Array<ArrayBuffer> {
  const parts = types.map((type, i) => ({ inTail: isDynamic(type), bytes: encodeValue(type, values[i]) }));
  let offset = parts.reduce((size, { inTail, bytes }) => size + (inTail ? WORD : bytes.length), 0);
  const head: Uint8Array[] = [];
  const tail: Uint8Array[] = [];
  for (const { inTail, bytes } of parts) {
    head.push(inTail ? encodeWord(offset) : bytes);
    if (!inTail) continue;
    tail.push(bytes);
    offset += bytes.length;
  }
  return concatBytes([...head, ...tail]);
}

function encodeWord(value: number | bigint): Uint8Array<ArrayBuffer> {
  const digits = BigInt.asUintN(8 * WORD, BigInt(value)).toString(16);
  return parseHex(digits.padStart(2 * WORD, '0'));
}

function withLength(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return concatBytes([encodeWord(bytes.length), padded(bytes)]);
}

function padded(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return concatBytes([bytes, new Uint8Array(paddingFor(bytes.length))]);
}

function refuse(type: AbiType, value: unknown): never {
  const message = `expected a value of type ${formatType(type)}, got ${describeValue(value)}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}
