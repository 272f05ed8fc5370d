import { Field } from '@x/primitives';
import { fuzzDecoder, readJson } from '@x/testing';
import { expect } from 'vitest';
import { parseBalance, parseGas, parseObject } from '../src/format/replies.ts';

const { exchanges } = readJson(new URL('fixtures/exchanges.json', import.meta.url));
const samplesWith = (member) => () =>
  exchanges
    .filter(({ reply }) => reply[member])
    .slice(0, 3)
    .map(({ reply }) => Buffer.from(JSON.stringify(reply)));
const decodeWith = (parse) => (bytes) => parse(Field.parseJson(bytes, 'BAD_REPLY', 'the reply'));
const jsonOf = (bytes) => JSON.parse(Buffer.from(bytes).toString());

fuzzDecoder('records of objects', samplesWith('object_info'), {
  decode: decodeWith(parseObject),
  check({ status, size }, bytes) {
    const { object_status, payload_size } = jsonOf(bytes).object_info;
    expect([`OBJECT_STATUS_${status.toUpperCase()}`, size]).toEqual([object_status, Number(payload_size)]);
  },
  plantFault: (object) => ({ ...object, size: object.size + 1 }),
});

fuzzDecoder('simulations', samplesWith('gas_info'), {
  decode: decodeWith(parseGas),
  check({ fee }, bytes) {
    const { gas_used, min_gas_price } = jsonOf(bytes).gas_info;
    expect(fee).toBe(BigInt(Number(gas_used)) * BigInt(min_gas_price.slice(0, -3)));
  },
  plantFault: (gas) => ({ ...gas, fee: gas.fee + 1n }),
});

fuzzDecoder('balances', samplesWith('bank_balance'), {
  decode: decodeWith(parseBalance),
  check: ({ wallet }, bytes) => expect(wallet).toBe(BigInt(jsonOf(bytes).bank_balance)),
  plantFault: (balance) => ({ ...balance, wallet: balance.wallet + 1n }),
});
