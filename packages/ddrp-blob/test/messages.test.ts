import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { coded, hex, referenceFile, sha256Hex, unhex, vectorBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { rulesOf } from '../src/format/profiles.ts';
import { choosePrefix, findTail, joinTail } from '../src/format/sector-tail.ts';
import { chargeTimebank } from '../src/format/update-rules.ts';
import { decodeMessage, encodeMessage } from '../src/index.ts';
import { BACKENDS, blobOf, NOW, same, vectors } from './support/index.ts';

const ADDRESSES = { '127.0.0.110': `${'00'.repeat(10)}ffff7f00006e`, '::1': `${'00'.repeat(15)}01` };

function fieldOf([key, value]) {
  if (key === 'peers') return [key, value.map(({ ip, id }) => ({ ip: unhex(ADDRESSES[ip]), id: unhex(id) }))];
  if (typeof value === 'object') return [key === 'sector' ? 'data' : key, vectorBytes(value)];
  return [key, typeof value === 'number' || key === 'name' || key === 'userAgent' ? value : unhex(value)];
}

test.each(vectors('messages'))('$profile $type', ({ profile, type, typeId, fields, body }) => {
  const message = { type, ...Object.fromEntries(Object.entries(fields).map(fieldOf)) };
  const packet = encodeMessage(message, { profile });
  expect(packet.type).toBe(typeId);
  expect(typeof body === 'string' ? hex(packet.body) : sha256Hex(packet.body)).toBe(body.sha256 ?? body);
  deepStrictEqual(decodeMessage(packet, { profile }), message);
});

const wire = referenceFile('public/ddrp-blob/wire');
test.skipIf(!wire)("the node's own test messages are read and written back exactly", () => {
  const files =
    'hello hello_ack ping update nil_update tree_base_req tree_base_res sector_req sector_res peer_req peer_res update_req';
  for (const [type, file] of files.split(' ').entries()) {
    const body = readFileSync(`${wire}/${file}`);
    const message = decodeMessage({ type, body }, { profile: 'ddrpd' });
    expect(message.type.toLowerCase()).toBe(file.replaceAll('_', ''));
    expect(hex(encodeMessage(message, { profile: 'ddrpd' }).body)).toBe(hex(body));
  }
});

const zeros = (count) => '00'.repeat(count);

test.each([
  ['a spare byte', 'ddrpd', 5, '016100', /expected the end/],
  ['a length in a longer form', 'ddrpd', 5, '810061', /shortest form/],
  ['a length that never ends', 'ddrpd', 5, 'ff'.repeat(11), /over the limit/],
  ['a length of 262,145', 'ddrpd', 5, '818010', /over the limit/],
  ['1,025 peers', 'ddrpd', 10, '8108', /over the limit of 1024/],
  ['a base whose last hash is cut', 'ddrpd', 6, `0161${zeros(8161)}`, /needs 8192/],
  ['a name that is not UTF-8', 'fnd', 5, '0180', /not UTF-8/],
  ['type 12', 'fnd', 12, '', /no message of type 12/],
  ['sector 256', 'pip3', 7, `01610100${zeros(32)}`, /at most 255/],
  ['part of a chunk', 'pip3', 8, `01610000${zeros(32)}0100`, /multiple of 256/],
  ['more than a sector', 'pip3', 8, `01610000${zeros(32)}808204${zeros(65_792)}`, /up to 65536/],
  ['an ECDSA signature', 'pip3', 4, `0161${zeros(68)}1b${zeros(64)}`, /zero byte/],
])('refuses %s', (_, profile, type, body, message) => {
  expect(() => decodeMessage({ type, body: unhex(body) }, { profile })).toThrow(
    coded('INVALID_MESSAGE', message),
  );
});

test('writes nothing that the profile lacks or that would wrap', () => {
  expect(() => encodeMessage({ type: 'Ping' })).toThrow(coded('INVALID_ARGUMENT'));
  const late = { type: 'UpdateReq', name: 'a', timestamp: 2 ** 32 };
  expect(() => encodeMessage(late, { profile: 'fnd' })).toThrow(coded('INVALID_ARGUMENT'));
});

describe.each(BACKENDS)('sub-sector sync on the %s tier', (backend) => {
  const rules = rulesOf('pip3');

  test.each(vectors('subSector'))('$name', ({ have, want, keepChunks, ...vector }) => {
    const [old, wanted] = [have, want].map((writes) => blobOf(writes).sector(0));
    const prefix = { kept: old.subarray(0, 256 * keepChunks), lastHash: unhex(vector.requestLastHash) };
    const tail = findTail(wanted, prefix.lastHash, rules, backend);
    expect([hex(tail.lastHash), sha256Hex(tail.data)]).toEqual([
      vector.replyLastHash,
      vector.replyDataSha256,
    ]);
    expect(same(joinTail(prefix, tail, rules), wanted)).toBe(true);
  });

  test.each([
    [0, 'whole sector asked for'],
    [1024, 'append on a chunk edge'],
    [1034, 'append after a part-filled chunk, resuming before it'],
    [65_536, 'last chunk only'],
  ])('holding %d bytes, we ask as in "%s"', (length, name) => {
    const old = blobOf([{ offset: 0, data: { pattern: 'ddrp-log', length } }]).sector(0);
    const { requestLastHash, keepChunks } = vectors('subSector').find((vector) => vector.name === name);
    const { lastHash, kept } = choosePrefix(old, rules, backend);
    expect([hex(lastHash), kept.length]).toEqual([requestLastHash, 256 * keepChunks]);
  });
});

// An update that costs nothing never reaches the timebank, and none can cost over 256.
const charges = vectors('timebank').filter(({ cost }) => cost >= 1 && cost <= 256);
test.each(charges)('timebank of $previous after $elapsedSeconds s, cost $cost', (vector) => {
  const { elapsedSeconds, previous, cost, remaining } = vector;
  const timebank =
    elapsedSeconds === null ? undefined : { balance: previous, chargedAt: NOW - elapsedSeconds };
  const charge = () => chargeTimebank(timebank, cost, NOW);
  if (remaining === null) expect(charge).toThrow(coded('RATE_LIMITED'));
  else expect(charge()).toEqual({ balance: remaining, chargedAt: NOW });
});
