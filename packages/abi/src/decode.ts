/**
 * Accepts only the encoding that Solidity writes. Offsets that may point anywhere would let a short reply
 * stand for gigabytes of values.
 * @module
 */
import { ByteReader, checkBytes, decodeUtf8, formatHex, isZero } from '@x/primitives';
import {
  type AbiType,
  formatType,
  isDynamic,
  paddingFor,
  parseTypes,
  type Tuple,
  truncate,
  WORD,
} from './types.ts';

/**
 * Decodes what `encodeAbi` makes, and returns one value for each type. Integers are `bigint`, and addresses are in
 * lower case. A tuple is an object if all its members have names, and otherwise a list.
 * @param types a list as a contract declares it, such as `address owner, bytes[] values`.
 * @throws {StowageError} `INVALID_ABI` for any other bytes, even if Solidity would forgive them.
 * @example
 * ```js
 * import { decodeAbi, encodeAbi } from '@x/abi';
 *
 * console.log(decodeAbi('uint8, string', encodeAbi('uint8, string', [7, 'hello'])).join()); // 7,hello
 * ```
 */
export function decodeAbi(types: string, bytes: Uint8Array): unknown[] {
  return decodeMembers(parseTypes(types), bytes);
}

export function decodeMembers({ members }: Tuple, bytes: Uint8Array): unknown[] {
  const reader = new ByteReader(checkBytes('the ABI data', bytes), 'INVALID_ABI', 'the ABI data');
  const values = readSequence(reader, members);
  reader.end();
  return values;
}

export function withNames({ names }: Tuple, values: unknown[]): object {
  return names === undefined ? values : Object.fromEntries(names.map((name, i) => [name, values[i]]));
}

function readSequence(reader: ByteReader, types: readonly AbiType[]): unknown[] {
  const start = reader.offset;
  const head = types.map((type) => (isDynamic(type) ? readWord(reader) : readValue(reader, type)));
  return types.map((type, i) => {
    if (!isDynamic(type)) return head[i];
    const offset = BigInt(reader.offset - start);
    return head[i] === offset
      ? readValue(reader, type)
      : reader.fail(`expected the offset ${offset}, got ${head[i]}`);
  });
}

function readValue(reader: ByteReader, type: AbiType): unknown {
  switch (type.kind) {
    case 'uint':
    case 'int': {
      const number = truncate({ kind: type.kind, bits: 256 }, readWord(reader));
      return truncate(type, number) === number ? number : reader.fail(`${number} is no ${formatType(type)}`);
    }
    case 'bool': {
      const number = readWord(reader);
      return number <= 1n ? number === 1n : reader.fail(`${number} is no bool`);
    }
    case 'address':
      skipZeros(reader, WORD - 20);
      return `0x${formatHex(reader.bytes('an address', 20))}`;
    case 'fixed-bytes':
      return readPadded(reader, type.size);
    case 'string':
      return decodeUtf8(readPadded(reader, Number(readWord(reader)))) ?? reader.fail('a string is not UTF-8');
    case 'bytes':
      return readPadded(reader, Number(readWord(reader)));
    case 'array': {
      const length = type.length ?? Number(readWord(reader));
      // Every item takes at least a word.
      if (length > reader.remaining / WORD)
        reader.fail(`${length} items cannot fit in ${reader.remaining} bytes`);
      return readSequence(reader, new Array(length).fill(type.item));
    }
    case 'tuple':
      return withNames(type, readSequence(reader, type.members));
  }
}

function readWord(reader: ByteReader): bigint {
  return BigInt(`0x${formatHex(reader.bytes('a word', WORD))}`);
}

function readPadded(reader: ByteReader, length: number): Uint8Array {
  const bytes = reader.bytes('a value', length);
  skipZeros(reader, paddingFor(length));
  return bytes;
}

function skipZeros(reader: ByteReader, length: number): void {
  if (!isZero(reader.bytes('the padding', length))) reader.fail('the padding is not zero');
}
