/** The payer's own transactions, as a node takes them: type 2 (EIP-1559), in RLP. @module */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { type Hex, signDigest, toHex } from '@x/evm';
import { concatBytes, parseHex, StowageError } from '@x/primitives';

/** An EIP-1559 transaction that moves no FIL, in the form that viem's `signTransaction` takes. */
export interface UnsignedTransaction {
  readonly chainId: number;
  readonly nonce: number;
  readonly to: Hex;
  readonly data: Hex;
  readonly gas: bigint;
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
}

const TYPE = 2;
// The first byte of an RLP string, and of a list, if it is empty.
const STRING = 0x80;
const LIST = 0xc0;
/** A longer item has its length in bytes of its own. */
const MAX_SHORT_LENGTH = 55;

export function signTransaction(transaction: UnsignedTransaction, secret: Uint8Array): Hex {
  const { chainId, nonce, maxPriorityFeePerGas, maxFeePerGas, gas, to, data } = transaction;
  const value = encodeInteger(0);
  const accessList = encodeItem(LIST, new Uint8Array(0));
  const fields = [
    ...[chainId, nonce, maxPriorityFeePerGas, maxFeePerGas, gas].map(encodeInteger),
    encodeString(parseHex(to, 'the address', 20)),
    value,
    encodeString(parseHex(data, 'the data')),
    accessList,
  ];
  const signature = signDigest(keccak_256(encodeEnvelope(fields)), secret);
  const vrs = [signature.subarray(64), signature.subarray(0, 32), signature.subarray(32, 64)];
  return toHex(encodeEnvelope([...fields, ...vrs.map((part) => encodeInteger(BigInt(toHex(part))))]));
}

function encodeEnvelope(fields: readonly Uint8Array[]): Uint8Array {
  return concatBytes([Uint8Array.of(TYPE), encodeItem(LIST, concatBytes(fields))]);
}

function encodeInteger(value: number | bigint): Uint8Array {
  if (value >= 0) return encodeString(bigEndian(BigInt(value)));
  throw new StowageError('INVALID_ARGUMENT', `a transaction's numbers must be from 0 up, got ${value}`);
}

function encodeString(bytes: Uint8Array): Uint8Array {
  return bytes.length === 1 && (bytes[0] as number) < STRING ? bytes : encodeItem(STRING, bytes);
}

function encodeItem(kind: number, content: Uint8Array): Uint8Array {
  if (content.length <= MAX_SHORT_LENGTH) return concatBytes([Uint8Array.of(kind + content.length), content]);
  const length = bigEndian(BigInt(content.length));
  return concatBytes([Uint8Array.of(kind + MAX_SHORT_LENGTH + length.length), length, content]);
}

/** Without leading zeros, so that 0 has no bytes. */
function bigEndian(value: bigint): Uint8Array {
  const bytes: number[] = [];
  for (let rest = value; rest > 0n; rest >>= 8n) bytes.unshift(Number(rest & 0xffn));
  return Uint8Array.from(bytes);
}
