/**
 * The hash that a signature of EIP-712 data covers, for the types that a transaction has. A library for this
 * would add half again to the size of the package.
 * @module
 */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { concatBytes, encodeUtf8, parseHex } from '@x/primitives';

/** EIP-712 data, as `eth_signTypedData_v4` takes it. Use its own `EIP712Domain` type, which is not the usual one. */
export interface TypedData {
  readonly types: Record<string, { name: string; type: string }[]>;
  readonly primaryType: string;
  readonly domain: Record<string, string | number>;
  readonly message: Record<string, unknown>;
}

const PREFIX = Uint8Array.of(0x19, 0x01);

export function hashTypedData({ types, primaryType, domain, message }: TypedData): Uint8Array {
  /** Gives 32 bytes for any value. */
  function encode(type: string, value: unknown): Uint8Array {
    if (type.endsWith('[]'))
      return hashAll((value as unknown[]).map((item) => encode(type.slice(0, -2), item)));
    if (type === 'string') return keccak_256(encodeUtf8(value as string));
    if (type === 'bytes') return keccak_256(parseHex(value as string));
    const members = types[type];
    if (members === undefined)
      return parseHex(
        BigInt(value as string)
          .toString(16)
          .padStart(64, '0'),
      );
    const values = members.map((member) =>
      encode(member.type, (value as Record<string, unknown>)[member.name]),
    );
    return hashAll([keccak_256(encodeUtf8(declare(types, type))), ...values]);
  }
  return hashAll([PREFIX, encode('EIP712Domain', domain), encode(primaryType, message)]);
}

/** A struct's declaration, followed by those of all the structs inside it, in alphabetical order. */
function declare(types: TypedData['types'], struct: string): string {
  // The loop also visits the names that it adds.
  const used = new Set([struct]);
  for (const name of used) {
    const inner = (types[name] ?? []).map(({ type }) => type.replace('[]', ''));
    for (const type of inner) if (type in types) used.add(type);
  }
  used.delete(struct);
  const membersOf = (name: string): string[] =>
    (types[name] ?? []).map((member) => `${member.type} ${member.name}`);
  return [struct, ...[...used].sort()].map((name) => `${name}(${membersOf(name).join()})`).join('');
}

function hashAll(parts: readonly Uint8Array[]): Uint8Array {
  return keccak_256(concatBytes(parts));
}
