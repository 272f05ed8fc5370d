/** The hash that a signature of structured data covers (EIP-712). @module */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { encodeAbi } from '@x/abi';
import { concatBytes, describeValue, encodeUtf8, parseHex, StowageError } from '@x/primitives';

/** Structured data to sign. Bytes are hex, and integers are `bigint`s, numbers or text. */
export interface TypedData {
  readonly domain: Readonly<Record<string, string | number>>;
  /** Without `EIP712Domain`, the domain has the standard's members, in its order. */
  readonly types: Readonly<Record<string, readonly { readonly name: string; readonly type: string }[]>>;
  readonly primaryType: string;
  readonly message: Readonly<Record<string, unknown>>;
}

const DOMAIN_MEMBERS = [
  { name: 'name', type: 'string' },
  { name: 'version', type: 'string' },
  { name: 'chainId', type: 'uint256' },
  { name: 'verifyingContract', type: 'address' },
  { name: 'salt', type: 'bytes32' },
];

/** Adds the type `EIP712Domain` if it is missing. A wallet's `eth_signTypedData_v4` needs it. */
export function withDomainType(data: TypedData): TypedData {
  const EIP712Domain = DOMAIN_MEMBERS.filter(({ name }) => data.domain[name] !== undefined);
  return { ...data, types: { EIP712Domain, ...data.types } };
}

/**
 * Returns the 32 bytes that a signature of `data` covers.
 * @throws {StowageError} `INVALID_ARGUMENT` or `INVALID_HEX` for a value that is missing, or not of its type.
 */
export function hashTypedData(data: TypedData): Uint8Array {
  const { types, primaryType, domain, message } = withDomainType(data);

  /** Gives 32 bytes for any value. */
  function encode(type: string, value: unknown): Uint8Array {
    const [, itemType, length] = /^(.+)\[(\d*)\]$/.exec(type) ?? [];
    if (itemType !== undefined) {
      if (!Array.isArray(value) || (length && value.length !== Number(length))) refuse(type, value);
      return hashAll(value.map((item) => encode(itemType, item)));
    }
    const members = Object.hasOwn(types, type) ? types[type] : undefined;
    if (members === undefined) return encodeElementary(type, value);
    const values = members.map((member) => encode(member.type, Object(value)[member.name]));
    return hashAll([keccak_256(encodeUtf8(declare(types, type))), ...values]);
  }

  return hashAll([Uint8Array.of(0x19, 0x01), encode('EIP712Domain', domain), encode(primaryType, message)]);
}

function encodeElementary(type: string, value: unknown): Uint8Array {
  if (type === 'string')
    return typeof value === 'string' ? keccak_256(encodeUtf8(value)) : refuse(type, value);
  if (type === 'bytes') return keccak_256(parseHex(value as string));
  if (type.startsWith('bytes')) return encodeAbi(type, [parseHex(value as string)]);
  const isNumberAsText =
    type.includes('int') && typeof value === 'string' && /^(-?\d+|0x[\da-f]+)$/i.test(value);
  return encodeAbi(type, [isNumberAsText ? BigInt(value) : value]);
}

/** A struct's declaration, followed by those of all the structs inside it, in alphabetical order. */
function declare(types: TypedData['types'], struct: string): string {
  // The loop also visits the names that it adds.
  const used = new Set([struct]);
  for (const name of used) {
    const inner = (types[name] ?? []).map(({ type }) => type.replace(/\[.*/, ''));
    for (const type of inner) if (Object.hasOwn(types, type)) used.add(type);
  }
  used.delete(struct);
  const membersOf = (name: string): string[] =>
    (types[name] ?? []).map((member) => `${member.type} ${member.name}`);
  return [struct, ...[...used].sort()].map((name) => `${name}(${membersOf(name).join()})`).join('');
}

function hashAll(parts: readonly Uint8Array[]): Uint8Array {
  return keccak_256(concatBytes(parts));
}

function refuse(type: string, value: unknown): never {
  throw new StowageError('INVALID_ARGUMENT', `expected a value of type ${type}, got ${describeValue(value)}`);
}
