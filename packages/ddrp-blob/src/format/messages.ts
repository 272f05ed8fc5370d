/**
 * The bodies of the peer messages, without the frames of any transport. Each message's layout is
 * described once, for PIP-4 or for the deployed nodes, and is used both to encode and to decode.
 * @module
 */
import {
  ByteReader,
  checkBytes,
  checkChoice,
  checkInteger,
  concatBytes,
  describeValue,
  encodeVarint,
  StowageError,
} from '@x/primitives';
import { BASE_SIZE, HASH_SIZE, type ProfileOptions, type Rules, rulesOf, SECTOR_COUNT } from './profiles.ts';
import type { SignedHeader } from './seal.ts';
import { KEY_SIZE, SCHEMES } from './signatures.ts';
import {
  encodeSized,
  encodeString,
  encodeUint,
  MAX_LIST_LENGTH,
  readLength,
  readSized,
  readString,
} from './wire.ts';

/**
 * A message of the peer protocol. Only `ddrpd` and `fnd` have `timestamp` in `UpdateReq`, and only `pip3`
 * has `lastHash`.
 */
export type Message = Readonly<
  | ({ type: 'Update' } & Omit<SignedHeader, 'profile'>)
  | { type: 'UpdateReq'; name: string; timestamp?: number }
  | { type: 'NilUpdate'; name: string }
  | { type: 'TreeBaseReq'; name: string }
  | { type: 'TreeBaseRes'; name: string; base: Uint8Array }
  | { type: 'SectorReq'; name: string; sectorId: number; lastHash?: Uint8Array }
  | { type: 'SectorRes'; name: string; sectorId: number; lastHash?: Uint8Array; data: Uint8Array }
  | {
      type: 'Hello';
      version: number;
      localNonce: Uint8Array;
      remoteNonce: Uint8Array;
      publicKey: Uint8Array;
      userAgent: string;
    }
  | { type: 'HelloAck'; nonce: Uint8Array }
  | { type: 'Ping' }
  | { type: 'PeerReq' }
  | { type: 'PeerRes'; peers: readonly { readonly ip: Uint8Array; readonly id: Uint8Array }[] }
>;

/** A message as a transport carries it. */
export interface Packet {
  readonly type: number;
  readonly body: Uint8Array;
}

interface Codec<T = unknown> {
  write(value: T, field: string): Uint8Array;
  read(reader: ByteReader, field: string): T;
}

type Layout = Readonly<Record<string, Codec>>;
type Layouts = { readonly [Type in Message['type']]?: readonly [id: number, layout: Layout] };

function fixed(size: number): Codec<Uint8Array> {
  return {
    write: (value, field) => checkBytes(field, value, size),
    read: (reader, field) => reader.bytes(field, size),
  };
}

function uint(size: number, max = 256 ** size - 1): Codec<number> {
  return {
    write: (value, field) => encodeUint(field, checkInteger(field, value, 0, max), size),
    read(reader, field) {
      const value = reader.bytes(field, size).reduce((high, byte) => 256 * high + byte, 0);
      return value <= max ? value : reader.fail(`${field} must be at most ${max}, found ${value}`);
    },
  };
}

function list(item: Layout): Codec<readonly object[]> {
  return {
    write: (items, field) =>
      concatBytes([
        encodeVarint(checkInteger(`the length of ${field}`, items?.length, 0, MAX_LIST_LENGTH)),
        ...items.map((value) => writeFields(item, value)),
      ]),
    read: (reader, field) =>
      Array.from({ length: readLength(reader, field, MAX_LIST_LENGTH) }, () => readFields(item, reader)),
  };
}

/** Sector data in `pip3`: a whole number of chunks, and at most one sector. */
function chunks({ pieceSize, sectorSize }: Rules): Codec<Uint8Array> {
  const fits = ({ length }: Uint8Array): boolean => length % pieceSize === 0 && length <= sectorSize;
  const fault = (field: string, { length }: Uint8Array): string =>
    `${field} must be a multiple of ${pieceSize} bytes up to ${sectorSize}, not ${length}`;
  return {
    write(value, field) {
      if (fits(checkBytes(field, value))) return encodeSized(field, value);
      throw new StowageError('INVALID_ARGUMENT', fault(field, value));
    },
    read(reader, field) {
      const value = readSized(reader, field);
      return fits(value) ? value : reader.fail(fault(field, value));
    },
  };
}

const text: Codec<string> = { write: (value, field) => encodeString(field, value), read: readString };

/** The field was sized for ECDSA's 65 bytes, so a zero byte goes before Schnorr's 64. */
const paddedSchnorr: Codec<Uint8Array> = {
  write: (value, field) => concatBytes([Uint8Array.of(0), checkBytes(field, value, SCHEMES.schnorr.size)]),
  read: (reader, field) =>
    reader.u8(field) === 0
      ? reader.bytes(field, SCHEMES.schnorr.size)
      : reader.fail(`${field} must start with a zero byte`),
};

function layoutsOf(rules: Rules): Layouts {
  const [name, timestamp, hash] = [text, uint(4), fixed(HASH_SIZE)];
  const header = { name, timestamp, root: hash, reserved: hash };
  const common: Layouts = { TreeBaseReq: [5, { name }], TreeBaseRes: [6, { name, base: fixed(BASE_SIZE) }] };
  if (rules.messages === 'draft') {
    const request = { name, sectorId: uint(2, SECTOR_COUNT - 1), lastHash: hash };
    return {
      ...common,
      Update: [4, { ...header, signature: paddedSchnorr }],
      SectorReq: [7, request],
      SectorRes: [8, { ...request, data: chunks(rules) }],
      UpdateReq: [11, { name }],
    };
  }
  const nonces = { localNonce: hash, remoteNonce: hash };
  return {
    ...common,
    Hello: [0, { version: uint(4), ...nonces, publicKey: fixed(KEY_SIZE), userAgent: text }],
    HelloAck: [1, { nonce: hash }],
    Ping: [2, {}],
    Update: [3, { ...header, signature: fixed(SCHEMES.ecdsa.size) }],
    NilUpdate: [4, { name }],
    SectorReq: [7, { name, sectorId: uint(1) }],
    SectorRes: [8, { name, sectorId: uint(1), data: fixed(rules.sectorSize) }],
    PeerReq: [9, {}],
    PeerRes: [10, { peers: list({ ip: fixed(16), id: hash }) }],
    UpdateReq: [11, { name, timestamp }],
  };
}

/** Encodes a message for a transport. Fields that the profile's message does not have are left out. */
export function encodeMessage(
  message: Message,
  { profile }: ProfileOptions = {},
): Packet & { readonly body: Uint8Array<ArrayBuffer> } {
  const layouts = layoutsOf(rulesOf(profile));
  checkChoice('the message type', message.type, Object.keys(layouts));
  const [type, layout] = layouts[message.type] as readonly [number, Layout];
  return { type, body: writeFields(layout, message) };
}

/**
 * Decodes a message from a transport.
 * @throws {StowageError} `INVALID_MESSAGE`, also for leftover bytes and for a length that is not in its shortest form.
 */
export function decodeMessage(packet: Packet, { profile }: ProfileOptions = {}): Message {
  const rules = rulesOf(profile);
  const known = Object.entries(layoutsOf(rules)).find(([, [id]]) => id === packet.type);
  if (known === undefined) {
    const message = `${rules.profile} has no message of type ${describeValue(packet.type)}`;
    throw new StowageError('INVALID_MESSAGE', message);
  }
  const [type, [, layout]] = known;
  const body = checkBytes('the body', packet.body);
  const reader = new ByteReader(body, 'INVALID_MESSAGE', `the ${rules.profile} ${type}`);
  const fields = readFields(layout, reader);
  reader.end();
  return { type, ...fields } as Message;
}

/** The header that an `Update` carries. */
export function headerOf(update: Message & { type: 'Update' }, { profile }: Rules): SignedHeader {
  const { name, timestamp, root, reserved, signature } = update;
  return { profile, name, timestamp, root, reserved, signature };
}

/** A header as our own binary formats hold it: the type of `Update`, and then its body with a length. */
export function encodeUpdate(header: SignedHeader): Uint8Array {
  const { type, body } = encodeMessage({ type: 'Update', ...header }, header);
  return concatBytes([Uint8Array.of(type), encodeSized('the header', body)]);
}

export function readUpdate(reader: ByteReader, rules: Rules): SignedHeader {
  const packet = { type: reader.u8('the message type'), body: readSized(reader, 'the header') };
  const message = decodeMessage(packet, rules);
  return message.type === 'Update'
    ? headerOf(message, rules)
    : reader.fail(`its header is a ${message.type}`);
}

function writeFields(layout: Layout, value: object): Uint8Array<ArrayBuffer> {
  const fields = Object.entries(layout);
  return concatBytes(fields.map(([field, codec]) => codec.write(Reflect.get(value, field), field)));
}

function readFields(layout: Layout, reader: ByteReader): object {
  return Object.fromEntries(
    Object.entries(layout).map(([field, codec]) => [field, codec.read(reader, field)]),
  );
}
