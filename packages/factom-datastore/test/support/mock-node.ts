/**
 * A mock of factomd that shares no code with the package. mock-node.test.ts holds it to recorded
 * exchanges, and live/factomd.test.ts compares it with a running factomd.
 */
import { createPublicKey, verify } from 'node:crypto';
import { hex, serve } from '@x/testing';
import factom from 'factom';
import { entryHash, KEY, sha256, sha256d } from './stores.ts';

const HOUR = 3_600_000;
/** For this long after an entry's reveal, further commits and reveals of it are dropped free of charge. */
const REPLAY_WINDOW = 1.5 * HOUR;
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

const payers = new Map();

/** The address that signed a commit, or false. Answers are remembered, because the fault tests send the same commits thousands of times. */
function payerOf(message) {
  if (!payers.has(hex(message))) {
    const x = message.subarray(-96, -64).toString('base64url');
    const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
    const address = factom.keyToPublicEcAddress(message.subarray(-96, -64));
    payers.set(hex(message), verify(null, message.subarray(0, -96), key, message.subarray(-64)) && address);
  }
  return payers.get(hex(message));
}

export class MockNode {
  url = '';
  /** Added to the real time. */
  clockOffset = 0;
  balances = new Map();
  /** Entries and entry blocks, by hash. */
  objects = new Map();
  heads = new Map();
  height = 2;
  /** While true, the node replays its database: it knows its entries, but no balances or commits. */
  loading = false;
  /** Overrides members of the reply to `heights`. */
  heights = {};
  /** The method of each request, in order. */
  log = [];
  /**
   * Sees each request first, and may return a fault: 'drop' (answer "Success" and do nothing), 'lose'
   * (act and send no reply), 'cut' (neither act nor reply) or 'fail' (answer "Internal error").
   */
  intercept = (_method, _params) => undefined;
  /** Every commit that was charged, oldest first. */
  #commits = [];
  #entries = new Map();
  #heldCommits = new Map();
  #heldReveals = new Map();
  #open = new Map();
  #justClosed = new Set();
  #dropping = false;
  #blockTime;
  #nextBlockAt;

  /** With `blockTime`, blocks close by the clock. Without it, only `closeBlock` closes one. */
  constructor(balance = 20_000, blockTime = Number.POSITIVE_INFINITY) {
    this.balances.set(KEY.ec, balance);
    this.#blockTime = blockTime;
    this.#nextBlockAt = Date.now() + blockTime;
  }

  /** Makes a node that listens on loopback until the test ends. */
  static async start(balance?, blockTime?) {
    const node = new MockNode(balance, blockTime);
    const server = await serve((request, response, body) => {
      if (request.url !== '/v2') return response.writeHead(404).end('404 page not found');
      const reply = node.#exchange(body);
      if (reply === undefined) return request.socket.destroy();
      response.writeHead(reply.status, { 'content-type': 'text/plain' }).end(reply.text);
    });
    node.url = server.url;
    return node;
  }

  async answer(request) {
    const reply = this.#exchange(await request.text());
    if (reply === undefined) throw new TypeError('fetch failed', { cause: { code: 'ECONNRESET' } });
    return new Response(reply.text, { status: reply.status });
  }

  accepted() {
    return [this.#commits.map(({ entryhash }) => entryhash), [...this.#entries.keys()]];
  }

  now = () => Date.now() + this.clockOffset;
  get balance() {
    return this.balances.get(KEY.ec);
  }
  count = (prefix) => this.log.filter((method) => method.startsWith(prefix)).length;
  isInBlock = (entry) => this.#entries.get(hex(entryHash(entry)))?.status === 'DBlockConfirmed';

  /** Puts entries in the open block, as if someone else had paid for them. */
  add(...entries) {
    for (const entry of entries) {
      const [hash, chain] = [hex(entryHash(entry)), hex(entry.subarray(1, 33))];
      this.objects.set(hash, entry);
      const status = this.#entries.get(hash)?.status ?? 'TransactionACK';
      this.#entries.set(hash, { status, revealedAt: this.now() });
      this.#open.set(chain, [...(this.#open.get(chain) ?? []), Buffer.from(hash, 'hex')]);
    }
    return this;
  }

  /** Commits that were held for lack of credits are charged at once. */
  addCredits(credits, address = KEY.ec) {
    this.balances.set(address, (this.balances.get(address) ?? 0) + credits);
    const held = [...this.#heldCommits.values()];
    this.#heldCommits.clear();
    for (const commit of held) this.#charge(commit);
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
    for (const record of [...this.#commits, ...this.#entries.values()]) record.status = 'DBlockConfirmed';
    this.#justClosed = new Set(this.#open.keys());
    this.#open.clear();
    this.height++;
    return this;
  }

  /** Loses the open block, and undoes its charges. `raw-data` still serves the entries that were in it. */
  restart() {
    const isLost = ({ status }) => status !== 'DBlockConfirmed';
    for (const { address, credits } of this.#commits.filter(isLost))
      this.balances.set(address, this.balances.get(address) + credits);
    this.#commits = this.#commits.filter((commit) => !isLost(commit));
    for (const [hash, entry] of this.#entries) if (isLost(entry)) this.#entries.delete(hash);
    for (const pending of [this.#open, this.#justClosed, this.#heldCommits, this.#heldReveals])
      pending.clear();
    return this;
  }

  #exchange(body) {
    for (; Date.now() >= this.#nextBlockAt; this.#nextBlockAt += this.#blockTime) this.closeBlock();
    const { id = null, method, params = {} } = JSON.parse(body);
    this.log.push(String(method));
    const fault = this.intercept(method, params);
    if (fault === 'cut') return undefined;
    this.#dropping = fault === 'drop';
    let reply: { result?: object; error?: Refusal };
    try {
      if (fault === 'fail') throw new Refusal(-32603, 'Internal error');
      reply = { result: this.#answer(method, params) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reply = { error };
    }
    if (fault === 'lose') return undefined;
    return { status: reply.error ? 400 : 200, text: JSON.stringify({ jsonrpc: '2.0', id, ...reply }) };
  }

  #answer(method, params) {
    switch (method) {
      case undefined:
        throw new Refusal(-32600, 'Invalid Request');
      case 'entry-credit-balance':
        if (!this.balances.has(params.address) && !factom.isValidPublicEcAddress(params.address))
          throw badParams('Invalid Address');
        return { balance: this.loading ? 0 : (this.balances.get(params.address) ?? 0) };
      case 'heights': {
        const loaded = this.loading ? 0 : this.height;
        const heights = { directoryblockheight: loaded, leaderheight: loaded, entryblockheight: loaded };
        return { ...heights, entryheight: this.height, ...this.heights };
      }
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
      const commit = this.#commits.find(({ txid }) => txid === hash);
      return { committxid: hash, entryhash: '', commitdata: status(commit), entrydata: { status: '' } };
    }
    const entry = this.#entries.get(hash);
    const last = this.#commits.findLast(({ entryhash }) => entryhash === hash);
    let commit = this.loading ? undefined : this.#liveCommit(hash);
    if (entry?.status === 'DBlockConfirmed') commit = last ?? { status: entry.status };
    // The reveal uses the commit up. Until the entry is in a block, only a commit in the open block is found.
    else if (entry) commit = last?.status === 'TransactionACK' ? last : undefined;
    return {
      committxid: commit?.txid ?? '',
      entryhash: hash,
      commitdata: status(commit),
      entrydata: status(entry),
    };
  }

  #commit(message, isChain) {
    const signed = message.subarray(0, -96);
    const [credits, least] = [signed.at(-1), isChain ? 11 : 1];
    const isWellFormed = message.length === (isChain ? 200 : 136) && credits >= least && credits <= least + 9;
    const address = isWellFormed && payerOf(message);
    if (!address) throw badParams(isChain ? 'Invalid Commit Chain' : 'Invalid Commit Entry');
    const [entryhash, txid] = [hex(signed.subarray(-33, -1)), hex(sha256(signed))];
    const chainidhash = isChain ? hex(signed.subarray(7, 39)) : undefined;
    if (this.#liveCommit(entryhash)?.credits >= credits) {
      throw new Refusal(-32011, 'Repeated Commit', {
        info: 'A commit with equal or greater payment already exists',
        entryhash,
      });
    }
    const timestamp = signed.readUIntBE(1, 6);
    if (!this.#dropping) this.#charge({ entryhash, txid, credits, timestamp, chainidhash, address });
    return { message: `${isChain ? 'Chain' : 'Entry'} Commit Success`, txid, entryhash, chainidhash };
  }

  #charge(commit) {
    const { entryhash, txid, credits, timestamp, address } = commit;
    const isRedundant = this.#wasJustRevealed(entryhash) || this.#liveCommit(entryhash)?.credits >= credits;
    if (isRedundant || Math.abs(timestamp - this.now()) >= HOUR) return;
    const left = (this.balances.get(address) ?? 0) - credits;
    if (left < 0) return void this.#heldCommits.set(txid, commit);
    this.balances.set(address, left);
    this.#commits.push({ ...commit, status: 'TransactionACK' });
    this.#release();
  }

  #wasJustRevealed(hash) {
    return this.now() - this.#entries.get(hash)?.revealedAt < REPLAY_WINDOW;
  }

  /** A commit that is under an hour old and has not been used by a reveal. */
  #liveCommit(hash) {
    const commit = this.#commits.findLast(({ entryhash }) => entryhash === hash);
    const isLive = commit && this.now() - commit.timestamp < HOUR && !this.#wasJustRevealed(hash);
    return isLive ? commit : undefined;
  }

  #reveal(entry) {
    if (entry[0] !== 0 || entry.length < 35 || entry.length > 10_275) throw badParams('Invalid Entry');
    const entryhash = hex(entryHash(entry));
    if (!this.#dropping && !this.#wasJustRevealed(entryhash)) this.#heldReveals.set(entryhash, entry);
    this.#release();
    return { message: 'Entry Reveal Success', entryhash, chainid: hex(entry.subarray(1, 33)) };
  }

  /** A reveal waits for a live commit that covers it, and for its chain. */
  #release() {
    for (const [hash, entry] of this.#heldReveals) {
      const [commit, chainId] = [this.#liveCommit(hash), entry.subarray(1, 33)];
      const createsChain = commit?.chainidhash === hex(sha256d(chainId));
      const price = Math.max(1, Math.ceil((entry.length - 35) / 1024)) + (createsChain ? 10 : 0);
      const hasChain = createsChain || this.heads.has(hex(chainId)) || this.#open.has(hex(chainId));
      if (!(commit?.credits >= price && hasChain)) continue;
      this.#heldReveals.delete(hash);
      this.add(entry);
      return this.#release();
    }
  }
}
