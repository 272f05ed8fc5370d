/**
 * Checks that @bufbuild/protobuf does not make. Left alone, it would drop a varint's bits above 64, read a
 * known field whatever its wire type, and let a field run past the end of its message.
 * @module
 */

import { type DescField, type DescMessage, ScalarType } from '@bufbuild/protobuf';
import { WireType } from '@bufbuild/protobuf/wire';
import { type AbortOptions, decodeVarint, yieldToEventLoop } from '@x/primitives';
import { invalidBundle } from './entry.ts';
import { STEP_LENGTH } from './steps.ts';

/**
 * Walks `bytes` as a `schema` message, and returns positions that cut it into batches of whole fields.
 * @param onMessage is called for each nested message.
 * @throws {StowageError} `INVALID_BUNDLE`, for the reason `protobuf`.
 */
export async function checkWire(
  schema: DescMessage,
  bytes: Uint8Array,
  { signal }: AbortOptions,
  onMessage: () => void,
): Promise<number[]> {
  let position = 0;

  function fail(problem: string): never {
    throw invalidBundle('protobuf', `at byte ${position} of the index, ${problem}`);
  }

  /** The result is rounded above 2^53, but no length or tag that large is accepted anyway. */
  function varint(end: number, longest = 10): number {
    const found = decodeVarint(bytes, position, end);
    if (found === undefined)
      fail(end - position < 10 ? 'a number is cut off' : 'a number has more than 64 bits');
    if (found.end - position > longest) fail(`a field's tag is longer than ${longest} bytes`);
    position = found.end;
    return Number(found.value);
  }

  function payloadLength(wireType: number, end: number): number {
    if (wireType === WireType.LengthDelimited) return varint(end);
    if (wireType === WireType.Bit64) return 8;
    if (wireType === WireType.Bit32) return 4;
    if (wireType !== WireType.Varint) fail(`wire type ${wireType} is not allowed`);
    varint(end);
    return 0;
  }

  function walk({ fields }: DescMessage, end: number, maxFields = Number.POSITIVE_INFINITY): void {
    for (let count = 0; position < end && count < maxFields; count++) {
      const tag = varint(end, 5);
      const number = Math.floor(tag / 8);
      const wireType = tag % 8;
      if (number === 0 || number >= 2 ** 29) fail(`${number} is not a field number`);
      const field = fields.find((candidate) => candidate.number === number);
      if (field !== undefined && wireType !== wireTypeOf(field)) {
        fail(`${field.name} must have wire type ${wireTypeOf(field)}, got ${wireType}`);
      }
      const length = payloadLength(wireType, end);
      if (length > end - position) fail(`a field needs ${length} bytes, found ${end - position}`);
      if (field?.message === undefined) {
        position += length;
      } else {
        walk(field.message, position + length);
        onMessage();
      }
    }
  }

  const ends: number[] = [];
  while (position < bytes.length) {
    walk(schema, bytes.length, STEP_LENGTH);
    ends.push(position);
    await yieldToEventLoop(signal);
  }
  return ends;
}

function wireTypeOf(field: DescField): WireType {
  const isNumber = field.fieldKind === 'enum' || field.scalar === ScalarType.UINT64;
  return isNumber ? WireType.Varint : WireType.LengthDelimited;
}
