/** A factomd on loopback, written apart from the package. mock-node.test.ts holds it to the recorded exchanges. */
import { createPublicKey, verify } from 'node:crypto';
import { hex, serve } from '@x/testing';
import factom from 'factom';
import { entryHash, KEY, sha256, sha256d } from './stores.ts';

const HOUR = 3_600_000;
const ZEROS = Buffer.alloc(32);

class Refusal {
  constructor(code, message, data?) {
    Object.assign(this, { code, message, data });
  }
}
const badParams = (data) => new Refusal(-32602, 'Invalid params', data);

function merkleRoot(level) {
  if (level.length === 1) return level[0];
  const parents = [];
  for (let i = 0; i < level.length; i += 2) parents.push(sha256(level[i], level[i + 1] ?? level[i]));
  return merkleRoot(parents);
}

export function entryBlock({
  chainId,
  previous,
  entryHashes,
  height = 0,
  minute = 1,
  sequence = previous ? previous.sequence + 1 : 0,
}) {
  const items = [...entryHashes, Buffer.concat([Buffer.alloc(31), Buffer.of(minute)])];
  const numbers = Buffer.alloc(12);
  for (const [i, value] of [sequence, height, items.length].entries()) numbers.writeUInt32BE(value, 4 * i);
  const root = merkleRoot(items);
  const header = Buffer.concat([
    chainId,
    root,
    previous?.keyMR ?? ZEROS,
    previous ? sha256(previous.bytes) : ZEROS,
    numbers,
  ]);
  return { bytes: Buffer.concat([header, ...items]), keyMR: sha256(sha256(header), root), sequence };
}

export class MockNode {
  url = '';
  /** Added to the real time. */
  clockOffset = 0;
  balances = new Map();
  /** Entries and entry blocks, by hash. */
  objects = new Map();
  heads = new Map();
  /** The method of each request, in order. */
  log = [];
  /** Sees each request first. It may return 'drop' ("Success", and nothing done), 'lose' (done, and no reply) or 'cut' (neither). */
  intercept = (_method, _params) => undefined;
  #commits = new Map();
  #entries = new Map();
  #held = new Map();
  #open = new Map();
  #justClosed = new Set();
  #dropping = false;

  static async start(balance = 20_000) {
    const node = new MockNode();
    node.balances.set(KEY.ec, balance);
    node.url = (await serve((request, response, body) => node.#serve(request, response, body))).url;
    return node;
  }

  now = () => Date.now() + this.clockOffset;
  get balance() {
    return this.balances.get(KEY.ec);
  }
  count = (prefix) => this.log.filter((method) => method.startsWith(prefix)).length;

  /** Puts entries in the open block, as if someone else had paid for them. */
  add(...entries) {
    for (const entry of entries) {
      const [hash, chain] = [hex(entryHash(entry)), hex(entry.subarray(1, 33))];
      this.objects.set(hash, entry);
      this.#entries.set(hash, { status: 'TransactionACK' });
      this.#open.set(chain, [...(this.#open.get(chain) ?? []), Buffer.from(hash, 'hex')]);
    }
    return this;
  }

  closeBlock(when = {}) {
    for (const [chain, entryHashes] of this.#open) {
      const block = entryBlock({
        chainId: Buffer.from(chain, 'hex'),
        previous: this.heads.get(chain),
        entryHashes,
        ...when,
      });
      this.heads.set(chain, block);
      this.objects.set(hex(block.keyMR), block.bytes);
    }
    for (const record of [...this.#commits.values(), ...this.#entries.values()])
      record.status = 'DBlockConfirmed';
    this.#justClosed = new Set(this.#open.keys());
    this.#open.clear();
    return this;
  }

  #serve(request, response, body) {
    if (request.url !== '/v2') return response.writeHead(404).end('404 page not found');
    const { id = null, method, params } = JSON.parse(body);
    this.log.push(String(method));
    const fault = this.intercept(method, params);
    if (fault === 'cut') return request.socket.destroy();
    this.#dropping = fault === 'drop';
    let reply: { result?: object; error?: Refusal };
    try {
      reply = { result: this.#answer(method, params) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reply = { error };
    }
    if (fault === 'lose') return request.socket.destroy();
    response.writeHead(reply.error ? 400 : 200, { 'content-type': 'text/plain' });
    response.end(JSON.stringify({ jsonrpc: '2.0', id, ...reply }));
  }

  #answer(method, params) {
    switch (method) {
      case undefined:
        throw new Refusal(-32600, 'Invalid Request');
      case 'entry-credit-balance':
        if (!factom.isValidPublicEcAddress(params.address)) throw badParams('Invalid Address');
        return { balance: this.balances.get(params.address) ?? 0 };
      case 'chain-head':
        return this.#chainHead(params.chainid);
      case 'raw-data':
        if (params.hash.length !== 64) throw badParams('Invalid Hash');
        if (!this.objects.has(params.hash)) throw new Refusal(-32008, 'Object not found');
        return { data: hex(this.objects.get(params.hash)) };
      case 'ack':
        return this.#ack(params);
      case 'commit-chain':
      case 'commit-entry':
        return this.#commit(Buffer.from(params.message, 'hex'), method === 'commit-chain');
      case 'reveal-chain':
      case 'reveal-entry':
        return this.#reveal(Buffer.from(params.entry, 'hex'));
      default:
        throw new Refusal(-32601, 'Method not found');
    }
  }

  #chainHead(chain) {
    const head = this.heads.get(chain);
    if (!head && !this.#open.has(chain)) throw new Refusal(-32009, 'Missing Chain Head');
    return {
      chainhead: head ? hex(head.keyMR) : '',
      chaininprocesslist: this.#open.has(chain) || this.#justClosed.has(chain),
    };
  }

  #ack({ hash, chainid }) {
    if (chainid === undefined) throw badParams('ChainID must be 64 hex encoded characters');
    const status = (record) => ({ status: record?.status ?? 'Unknown' });
    if (chainid === 'c') {
      const commit = [...this.#commits.values()].find(({ txid }) => txid === hash);
      return { committxid: hash, entryhash: '', commitdata: status(commit), entrydata: { status: '' } };
    }
    const [commit, entry] = [this.#commits.get(hash), this.#entries.get(hash)];
    return {
      committxid: commit?.txid ?? '',
      entryhash: hash,
      commitdata: status(commit ?? entry),
      entrydata: status(entry),
    };
  }

  #commit(message, isChain) {
    const [signed, publicKey, signature] = [
      message.subarray(0, -96),
      message.subarray(-96, -64),
      message.subarray(-64),
    ];
    const key = createPublicKey({
      format: 'jwk',
      key: { kty: 'OKP', crv: 'Ed25519', x: publicKey.toString('base64url') },
    });
    const [credits, least] = [signed.at(-1), isChain ? 11 : 1];
    if (
      message.length !== (isChain ? 200 : 136) ||
      credits < least ||
      credits > least + 9 ||
      !verify(null, signed, key, signature)
    ) {
      throw badParams(isChain ? 'Invalid Commit Chain' : 'Invalid Commit Entry');
    }
    const [entryhash, txid, timestamp] = [
      hex(signed.subarray(-33, -1)),
      hex(sha256(signed)),
      signed.readUIntBE(1, 6),
    ];
    const chainidhash = isChain ? hex(signed.subarray(7, 39)) : undefined;
    const isRevealed = this.#entries.has(entryhash);
    if (!isRevealed && this.#liveCommit(entryhash)?.credits >= credits) {
      throw new Refusal(-32011, 'Repeated Commit', {
        info: 'A commit with equal or greater payment already exists',
        entryhash,
      });
    }
    const address = factom.keyToPublicEcAddress(publicKey);
    const left = (this.balances.get(address) ?? 0) - credits;
    if (!this.#dropping && !isRevealed && left >= 0 && Math.abs(timestamp - this.now()) < HOUR) {
      this.balances.set(address, left);
      this.#commits.set(entryhash, { txid, credits, timestamp, chainidhash, status: 'TransactionACK' });
      this.#release();
    }
    return { message: `${isChain ? 'Chain' : 'Entry'} Commit Success`, txid, entryhash, chainidhash };
  }

  #liveCommit(hash) {
    const commit = this.#commits.get(hash);
    return commit && this.now() - commit.timestamp < HOUR ? commit : undefined;
  }

  #reveal(entry) {
    if (entry[0] !== 0 || entry.length < 35 || entry.length > 10_275) throw badParams('Invalid Entry');
    const entryhash = hex(entryHash(entry));
    if (!this.#dropping && !this.#entries.has(entryhash)) this.#held.set(entryhash, entry);
    this.#release();
    return { message: 'Entry Reveal Success', entryhash, chainid: hex(entry.subarray(1, 33)) };
  }

  /** A reveal waits for a live commit that covers it, and for its chain. */
  #release() {
    for (const [hash, entry] of this.#held) {
      const [commit, chainId] = [this.#liveCommit(hash), entry.subarray(1, 33)];
      const createsChain = commit?.chainidhash === hex(sha256d(chainId));
      const price = Math.max(1, Math.ceil((entry.length - 35) / 1024)) + (createsChain ? 10 : 0);
      const hasChain = createsChain || this.heads.has(hex(chainId)) || this.#open.has(hex(chainId));
      if (!(commit?.credits >= price && hasChain)) continue;
      this.#held.delete(hash);
      this.add(entry);
      return this.#release();
    }
  }
}
