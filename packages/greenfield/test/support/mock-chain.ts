/** A Greenfield node's REST interface, with the live test's prices. story.test.ts holds it to the real node's replies. */
import { createHash } from 'node:crypto';

const RESERVE_TIME = 15_552_000n;
const GAS_PRICE = 5_000_000_000n;
const PROVIDERS = {
  1: '0xC8814921adBd96F869Bed5DED9726D761F7B2632',
  2: '0xC4d0e151A33b912ba523FbEC74B912b5defCB60b',
};
const VISIBILITIES = ['UNSPECIFIED', 'PUBLIC_READ', 'PRIVATE', 'INHERIT'].map(
  (name) => `VISIBILITY_TYPE_${name}`,
);

class Refusal extends Error {
  constructor(message, code = 2) {
    super(message);
    this.code = code;
  }
}

/** The fields of a protobuf message, each as a list of numbers or bytes. */
function decode(bytes) {
  const fields = {};
  let at = 0;
  const varint = () => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = bytes[at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  };
  while (at < bytes.length) {
    const [tag, value] = [varint(), varint()];
    fields[tag >> 3] = [...(fields[tag >> 3] ?? []), tag & 7 ? bytes.subarray(at, at + value) : value];
    if (tag & 7) at += value;
  }
  return fields;
}

function decodeTransaction(base64) {
  const bytes = Buffer.from(base64, 'base64');
  const raw = decode(bytes);
  const auth = decode(raw[2][0]);
  const [signer, fee] = [decode(auth[1][0]), decode(auth[2][0])];
  return {
    hash: createHash('sha256').update(bytes).digest('hex').toUpperCase(),
    payer: String(fee[3]),
    fee: BigInt(String(decode(fee[1][0])[2])),
    sequence: signer[3]?.[0] ?? 0,
    key: signer[1] && decode(decode(signer[1][0])[2][0])[1][0].toString('base64'),
    messages: decode(raw[1][0])[1]
      .map(decode)
      .map((any) => ({ type: String(any[1]).split('.').at(-1), fields: decode(any[2][0]) })),
  };
}

const withTax = (rate) => rate + rate / 100n;
const readRate = (quota) => withTax((BigInt(quota) * 1_469_890_427n) / 10n ** 10n);
function storeRate(size) {
  const charged = BigInt(Math.max(size, 2 ** 17));
  return withTax((charged * 2_183_945_725n) / 10n ** 11n + 6n * ((charged * 262_073_487n) / 10n ** 11n));
}

export class MockChain {
  chainId = 'greenfield_9000-121';
  /** In milliseconds. */
  headAge = 0;
  segmentSize = 2 ** 24;
  freeQuota = 2 ** 20;
  providerStatus = 'STATUS_IN_SERVICE';
  /** While this is a list, transactions wait in it for `makeBlock`. */
  mempool = undefined;
  state = { accounts: {}, buckets: {}, objects: {}, transactions: {}, lastId: 0 };

  /** @param balances wei by address. The real chain's first 15 accounts are its operators'. */
  constructor(balances) {
    for (const [i, [address, wallet]] of Object.entries(balances).entries())
      this.state.accounts[address] = { number: 15 + i, sequence: 0, wallet, prepaid: 0n, rate: 0n };
  }

  /** @param endpoints the providers' URLs, by their ids. */
  answer(url, body, endpoints) {
    try {
      return Response.json(this.#route(url, body, endpoints));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { code, message } = error;
      return Response.json({ code, message }, { status: { 2: 500, 5: 404, 12: 501 }[code] });
    }
  }

  seal(object) {
    object.status = 'SEALED';
    this.state.accounts[object.owner].rate += storeRate(object.size);
  }

  makeBlock() {
    for (const transaction of this.mempool.splice(0)) this.#include(transaction);
  }

  #route({ pathname, searchParams }, body, endpoints) {
    const { accounts, buckets, objects, transactions } = this.state;
    const parts = decodeURIComponent(pathname).split('/');
    const [last, query] = [parts.at(-1), Object.fromEntries(searchParams)];
    const is = (route) =>
      route.split('/').every((part, i, all) => ['*', parts.at(i - all.length)].includes(part));
    const found = (value, message, code?) => value ?? refuse(message, code);

    if (is('blocks/latest'))
      return {
        block: {
          header: { chain_id: this.chainId, time: new Date(Date.now() - this.headAge).toISOString() },
        },
      };
    if (is('storage/params')) {
      const shards = { redundant_data_chunk_num: 4, redundant_parity_chunk_num: 2 };
      const versioned_params = { max_segment_size: `${this.segmentSize}`, ...shards };
      return { params: { versioned_params, max_payload_size: `${2 ** 35}` } };
    }
    if (is('payment/params'))
      return {
        params: {
          versioned_params: { reserve_time: `${RESERVE_TIME}`, validator_tax_rate: '0.010000000000000000' },
        },
      };
    if (is('global_sp_store_price_by_time/0'))
      return { global_sp_store_price: { read_price: '0.146989042700000000' } };
    if (is('sp_storage_price/*')) return { sp_storage_price: { free_read_quota: `${this.freeQuota}` } };
    if (is('lock_fee')) return { amount: `${storeRate(Number(query.payload_size)) * RESERVE_TIME}` };
    if (is('storage_providers')) {
      const describe = (id) => ({
        id,
        operator_address: PROVIDERS[id],
        endpoint: endpoints[id],
        status: this.providerStatus,
      });
      return { sps: [describe(2), describe(1)] };
    }
    if (is('sp_optimal_global_virtual_group_family')) {
      if (query.sp_id === '2') return { global_virtual_group_family_id: 1 };
      refuse('codespace virtualgroup code 1130: global virtual group family statistics not exist.');
    }
    if (is('global_virtual_group_family')) return { global_virtual_group_family: { primary_sp_id: 2 } };
    if (is('accounts/*')) {
      const { number, sequence } = found(accounts[last], `account ${last} not found`, 5);
      return {
        account: { account_number: `${number}`, sequence: `${sequence}` },
      };
    }
    if (is('dynamic_balance/*')) {
      const { wallet = 0n, prepaid = 0n, rate = 0n } = accounts[last] ?? {};
      return { bank_balance: `${wallet}`, dynamic_balance: `${prepaid}`, change_rate: `${-rate}` };
    }
    if (is('head_bucket/*')) {
      const { owner, payer, quota, visibility } = found(
        buckets[last],
        'codespace storage code 1100: No such bucket',
      );
      const family = { global_virtual_group_family_id: 1 };
      return {
        bucket_info: { owner, payment_address: payer, charged_read_quota: `${quota}`, visibility, ...family },
      };
    }
    if (is('head_object/*/*')) {
      const object = found(objects[parts.slice(-2).join('/')], 'codespace storage code 1101: No such object');
      const { id, owner, size, checksums, visibility, status } = object;
      const sized = { payload_size: `${size}`, object_status: `OBJECT_STATUS_${status}` };
      return { object_info: { id: `${id}`, owner, checksums, visibility, ...sized } };
    }
    if (is('txs/*')) return { tx_response: found(transactions[last], `tx not found: ${last}`, 5) };
    if (is('txs')) return { tx_response: this.#broadcast(decodeTransaction(body.tx_bytes)) };
    if (is('simulate')) return this.#simulate(decodeTransaction(body.tx_bytes));
    refuse('Not Implemented', 12);
  }

  /** The node counts the transactions that wait, but does not run their messages. */
  #sequenceError({ payer, sequence }) {
    const waiting = this.mempool?.filter((other) => other.payer === payer).length ?? 0;
    const expected = this.state.accounts[payer].sequence + waiting;
    return expected === sequence
      ? undefined
      : `account sequence mismatch, expected ${expected}, got ${sequence}`;
  }

  #simulate(transaction) {
    const error = this.#sequenceError(transaction);
    if (error) refuse(error);
    const state = structuredClone(this.state);
    state.accounts[transaction.payer].wallet -= transaction.fee;
    execute(state, transaction);
    return { gas_info: { gas_used: `${gasOf(transaction)}`, min_gas_price: `${GAS_PRICE}BNB` } };
  }

  #broadcast(transaction) {
    const { hash, payer, fee, key } = transaction;
    const { accounts, transactions } = this.state;
    if (hash in transactions || this.mempool?.some((other) => other.hash === hash))
      return { code: 19, raw_log: '' };
    if (fee < gasOf(transaction) * GAS_PRICE) return { code: 13, raw_log: 'insufficient fees' };
    if (fee > accounts[payer].wallet) return { code: 5, raw_log: 'insufficient funds' };
    if (!key) return { code: 8, raw_log: 'pubkey on account is not set' };
    const error = this.#sequenceError(transaction);
    if (error) return { code: 32, raw_log: error };
    if (this.mempool) this.mempool.push(transaction);
    else this.#include(transaction);
    return { code: 0, raw_log: '[]' };
  }

  /** Messages that fail in a block still cost their gas. */
  #include(transaction) {
    const account = this.state.accounts[transaction.payer];
    Object.assign(account, {
      sequence: account.sequence + 1,
      wallet: account.wallet - transaction.fee,
    });
    let outcome = { code: 0, raw_log: '[]' };
    try {
      this.state = execute(structuredClone(this.state), transaction);
    } catch (error) {
      outcome = { code: 1, raw_log: error.message };
    }
    this.state.transactions[transaction.hash] = outcome;
  }
}

function refuse(message, code?) {
  throw new Refusal(message, code);
}

function gasOf({ messages }) {
  return BigInt(messages.reduce((sum, { type }) => sum + (type === 'MsgCreateBucket' ? 2400 : 1200), 0));
}

function execute(state, { payer, messages }) {
  const { accounts, buckets, objects } = state;
  for (const [index, { type, fields }] of messages.entries()) {
    const fail = (why = '') => refuse(`failed to execute message; message index: ${index}: ${why}`);
    const [bucketName, path] = [String(fields[2]), `${fields[2]}/${fields[3]}`];
    const account = accounts[buckets[bucketName]?.payer ?? payer];
    const lock = (rate) => {
      account.prepaid -= rate * RESERVE_TIME;
      if (account.prepaid >= 0n) return;
      [account.wallet, account.prepaid] = [account.wallet + account.prepaid, 0n];
      if (account.wallet < 0n) fail();
    };
    const setQuota = (quota) => {
      const rate = readRate(quota) - readRate(buckets[bucketName].quota);
      lock(rate);
      account.rate += rate;
      buckets[bucketName].quota = quota;
    };

    if (type === 'MsgCreateBucket') {
      if (buckets[bucketName]) fail('Bucket already exists');
      buckets[bucketName] = { owner: payer, payer, quota: 0, visibility: VISIBILITIES[fields[3]] };
      setQuota(fields[7]?.[0] ?? 0);
    } else if (!buckets[bucketName]) {
      fail('No such bucket');
    } else if (buckets[bucketName].owner !== payer) {
      fail('Access denied');
    } else if (type === 'MsgUpdateBucketInfo') {
      setQuota(decode(fields[3][0])[1][0]);
    } else if (type === 'MsgCreateObject') {
      if (objects[path]) fail('Object already exists');
      const [size, checksums] = [fields[4][0], fields[8].map((bytes) => bytes.toString('base64'))];
      lock(storeRate(size));
      const visibility = VISIBILITIES[fields[5]];
      objects[path] = { id: ++state.lastId, owner: payer, size, checksums, visibility, status: 'CREATED' };
    } else {
      const { status, size } = objects[path] ?? fail('No such object');
      if (type === 'MsgCancelCreateObject' && status !== 'CREATED') fail('Object not created');
      if (status === 'CREATED') account.prepaid += storeRate(size) * RESERVE_TIME;
      else account.rate -= storeRate(size);
      delete objects[path];
    }
  }
  return state;
}
