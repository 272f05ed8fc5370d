/**
 * A Cosmos transaction in its two forms: protobuf to send, and EIP-712 data to sign. The node derives the second
 * from the first in greenfield-cosmos-sdk's `x/auth/tx/eip712.go`, which decides every detail here.
 * @module
 */

import type { TypedData } from '@x/evm';
import { concatBytes, encodeUtf8, encodeVarint, formatHex } from '@x/primitives';
import { formatBase64 } from './base64.ts';
import type { Message, MessageField } from './messages.ts';

export interface Transaction {
  /** The number in the chain's id: 1017 for `greenfield_1017-1`. */
  readonly chainNumber: number;
  /** With its EIP-55 capitals. The node refuses any other spelling. */
  readonly payer: string;
  readonly accountNumber: number;
  readonly sequence: number;
  readonly gas: number;
  readonly fee: bigint;
  readonly messages: readonly Message[];
}

type Member = readonly [name: string, type: string, value: unknown];

const DENOMINATION = 'BNB';
const PUBLIC_KEY_TYPE = '/cosmos.crypto.eth.ethsecp256k1.PubKey';
const SIGN_MODE_EIP_712 = 712;
/** Wallets insist on an address here. The chain has taken this one since its Altai upgrade. */
const VERIFYING_CONTRACT = '0x71e835aff094655dEF897fbc85534186DbeaB75d';

/** The data has an `EIP712Domain` type of its own, which is not the usual one. */
export function toTypedData(transaction: Transaction): TypedData {
  const types: Record<string, TypedData['types'][string]> = {};

  /** Declares a type, with its members in alphabetical order, and returns its value. */
  function struct(typeName: string, members: readonly Member[]): Record<string, unknown> {
    const sorted = members.toSorted(([a], [b]) => (a < b ? -1 : 1));
    types[typeName] = sorted.map(([name, type]) => ({ name, type }));
    return Object.fromEntries(sorted.map(([name, , value]) => [name, value]));
  }

  function memberOf([, name, type, value]: MessageField, parent: string): Member {
    if (type === 'enum') return [name, 'string', value.name];
    // The node hashes the base64 text, and not the bytes.
    if (type === 'bytes[]')
      return [name, type, value.map((bytes) => `0x${formatHex(encodeUtf8(formatBase64(bytes)))}`)];
    if (type !== 'struct') return [name, type, String(value)];
    const typeName = `Type${parent}${name.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase())}`;
    const members = value.map((field) => memberOf(field, parent));
    return [name, typeName, struct(typeName, members)];
  }

  const messages = transaction.messages.map(({ type, fields }, i): Member => {
    const typeName = `Msg${i + 1}`;
    const members = fields.map((field) => memberOf(field, typeName));
    return [`msg${i + 1}`, typeName, struct(typeName, [['type', 'string', type], ...members])];
  });
  const coin = struct('Coin', [
    ['amount', 'uint256', String(transaction.fee)],
    ['denom', 'string', DENOMINATION],
  ]);
  const fee = struct('Fee', [
    ['amount', 'Coin[]', [coin]],
    ['gas_limit', 'uint256', String(transaction.gas)],
    ['granter', 'string', ''],
    ['payer', 'string', transaction.payer],
  ]);
  const message = struct('Tx', [
    ['account_number', 'uint256', String(transaction.accountNumber)],
    ['chain_id', 'uint256', String(transaction.chainNumber)],
    ['fee', 'Fee', fee],
    ['memo', 'string', ''],
    ['sequence', 'uint256', String(transaction.sequence)],
    ['timeout_height', 'uint256', '0'],
    ...messages,
  ]);
  const domain = struct('EIP712Domain', [
    ['chainId', 'uint256', transaction.chainNumber],
    ['name', 'string', 'Greenfield Tx'],
    ['salt', 'string', '0'],
    ['verifyingContract', 'string', VERIFYING_CONTRACT],
    ['version', 'string', '1.0.0'],
  ]) as TypedData['domain'];
  return { types, primaryType: 'Tx', domain, message };
}

/** Encodes a `TxRaw`. A simulation needs neither a real signature nor the public key. */
export function encodeTransaction(
  transaction: Transaction,
  signature: Uint8Array = new Uint8Array(65),
  publicKey?: Uint8Array,
): Uint8Array {
  const messages = transaction.messages.map(({ type, fields }) => any(1, type, fields.map(encodeField)));
  const key = publicKey === undefined ? [] : [any(1, PUBLIC_KEY_TYPE, [nested(1, publicKey)])];
  const mode = nested(2, nested(1, integer(1, SIGN_MODE_EIP_712)));
  const signerInfo = nested(1, ...key, mode, integer(3, transaction.sequence));
  const coin = nested(1, text(1, DENOMINATION), text(2, String(transaction.fee)));
  const fee = nested(2, coin, integer(2, transaction.gas), text(3, transaction.payer));
  return concatBytes([nested(1, ...messages), nested(2, signerInfo, fee), nested(3, signature)]);
}

function encodeField([number, , type, value]: MessageField): Uint8Array {
  if (type === 'string') return text(number, value);
  if (type === 'enum') return integer(number, value.number);
  if (type === 'struct') return nested(number, ...value.map(encodeField));
  if (type === 'bytes[]') return concatBytes(value.map((bytes) => nested(number, bytes)));
  return integer(number, value);
}

function any(number: number, type: string, fields: readonly Uint8Array[]): Uint8Array {
  return nested(number, text(1, type), nested(2, ...fields));
}

/** Protobuf leaves out an empty string. */
function text(number: number, value: string): Uint8Array {
  return value === '' ? new Uint8Array(0) : nested(number, encodeUtf8(value));
}

/** Protobuf leaves out a zero. */
function integer(number: number, value: number): Uint8Array {
  return concatBytes(value === 0 ? [] : [encodeVarint(8 * number), encodeVarint(value)]);
}

function nested(number: number, ...parts: Uint8Array[]): Uint8Array {
  const body = concatBytes(parts);
  return concatBytes([encodeVarint(8 * number + 2), encodeVarint(body.length), body]);
}
