import { keccak_256 } from '@noble/hashes/sha3.js';
import { concatBytes, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import { decodeMembers, withNames } from './decode.ts';
import { encodeValue } from './encode.ts';
import { formatType, parseTypes } from './types.ts';

/** One function of a contract. */
export interface AbiFunction<Args extends unknown[] = unknown[], Result = unknown> {
  readonly name: string;
  /** Returns the data of a call: the selector, then the arguments. */
  encode(...args: Args): Uint8Array<ArrayBuffer>;
  /** Reads what a call returned. A single result is returned as it is, and several as a tuple is. */
  decode(bytes: Uint8Array): Result;
}

/**
 * Makes the encoder and decoder of a contract's function. Nothing checks `Args` and `Result` against the signature.
 * @param signature such as `balanceOf(address owner) returns (uint256)`, without keywords such as `view` or `memory`.
 * @throws {StowageError} `INVALID_ARGUMENT` if it is not one.
 * @example
 * ```js
 * import { abiFunction } from '@x/abi';
 *
 * const balanceOf = abiFunction('balanceOf(address) returns (uint256)');
 * console.log(balanceOf.encode(`0x${'11'.repeat(20)}`).length); // 36
 * ```
 */
export function abiFunction<Args extends unknown[] = unknown[], Result = unknown>(
  signature: string,
): AbiFunction<Args, Result> {
  const [, name, parameters = '', results = ''] =
    /^([\w$]+)\((.*?)\)(?:\s*returns\s*\((.*)\))?$/s.exec(signature) ?? [];
  if (name === undefined) {
    throw new StowageError('INVALID_ARGUMENT', `${describeValue(signature)} is not a function's signature`);
  }
  const input = parseTypes(parameters);
  const output = parseTypes(results);
  const selector = (): Uint8Array => keccak_256(encodeUtf8(name + formatType(input))).subarray(0, 4);
  return {
    name,
    encode: (...args) => concatBytes([selector(), encodeValue(input, args)]),
    decode(bytes) {
      const values = decodeMembers(output, bytes);
      return (values.length > 1 ? withNames(output, values) : values[0]) as Result;
    },
  };
}
