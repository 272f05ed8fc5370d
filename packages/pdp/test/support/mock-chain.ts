/**
 * A chain with a model of the contracts, for the calls that we make. Each transaction is a block of its own.
 * scenarios.test.ts holds it to what the real contracts answered.
 * @module
 */
import { createHash } from 'node:crypto';
import { parsePieceCid } from '@x/data-segment';
import { recoverAddressTyped, Transaction } from 'micro-eth-signer';
import * as evm from './evm.ts';

const { CONTRACTS, USDFC, decode, encode, quantity, toHex, fromHex } = evm;
const MONTH = 86_400n;
const PERIOD = BigInt(evm.PROVING_PERIOD);
const price = (usdfc) => (BigInt(Math.round(usdfc * 1e6)) * USDFC) / 1_000_000n;
const [STORAGE, SET_RENT, CREATE, ADD, PER_PIECE, REMOVE, TERMINATE, RESERVE, THRESHOLD] = [
  2.5, 0.024, 0.025, 0.0005, 0.0003, 0.002, 0.00112, 0.1, 0.005,
].map(price);
const TOKEN_NAME = 'USD for Filecoin Community';
const NO_ADDRESS = `0x${'0'.repeat(40)}`;
const GAS_PRICE = 10n ** 9n;
const SET =
  '(uint256,uint256,uint256,address,address,address,uint256,uint256,uint256,uint256,uint96,uint96,uint256)';

class Refusal extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

function require(condition, reason) {
  if (!condition) throw new Refusal(3, `execution reverted: ${reason}`);
}

/** Signatures are slow to check, and the fault tests send the same ones thousands of times. */
const memory = new Map();
function remember(key, compute) {
  if (!memory.has(key)) memory.set(key, compute());
  return memory.get(key);
}

function checkSignature(signer, signature, structs, message, domain = {}) {
  const recovered = remember(
    `${toHex(signature)} ${JSON.stringify(message, (_, v) => (typeof v === 'bigint' ? `${v}` : v))}`,
    () => {
      const types = {};
      for (const struct of structs) {
        const [name, ...members] = struct.slice(0, -1).split(/\(|, /);
        types[name] = members.map((member) => ({ type: member.split(' ')[0], name: member.split(' ')[1] }));
      }
      const fallback = {
        name: 'FilecoinWarmStorageService',
        version: '1',
        chainId: evm.CHAIN_ID,
        verifyingContract: CONTRACTS.warmStorage,
      };
      return recoverAddressTyped(toHex(signature), {
        domain: { ...fallback, ...domain },
        types,
        primaryType: Object.keys(types)[0],
        message,
      });
    },
  );
  require(recovered.toLowerCase() === signer, 'InvalidSignature');
}

const ENTRY = 'MetadataEntry(string key, string value)';
const entries = (keys, values) => keys.map((key, i) => ({ key, value: values[i] }));
const lookUp = (metadata = [], key) => [
  metadata.some((e) => e.key === key),
  metadata.find((e) => e.key === key)?.value ?? '',
];
const sum = (values) => values.reduce((total, value) => total + value, 0n);

function leavesOf({ data }) {
  const { size, payloadSize } = parsePieceCid(data);
  return BigInt(size / 32 - Math.floor(Math.floor((128 * ((size / 128) * 127 - payloadSize)) / 127) / 32));
}

function recordOf(set, id) {
  if (set === undefined) return [0n, 0n, 0n, NO_ADDRESS, NO_ADDRESS, NO_ADDRESS, 0n, 0n, 0n, 0n, 0n, 0n, id];
  const { providerId, clientId, endEpoch, pending, reserve } = set;
  const parties = [evm.PAYER, evm.payeeOf(providerId), evm.addressOf(providerId)];
  return [id, 0n, 0n, ...parties, 0n, clientId, endEpoch, BigInt(providerId), pending, reserve, id];
}

/** Moves the rent that is due into the lock-up, as far as the funds go. Returns whether they went far enough. */
function settle({ account, height }) {
  const due = height - account.settledAt;
  const affordable = account.rate === 0n ? due : (account.funds - account.lockup) / account.rate;
  const epochs = affordable < due ? affordable : due;
  account.lockup += epochs * account.rate;
  account.settledAt += epochs;
  return epochs === due;
}

function lock({ account, approval }, amount) {
  account.lockup += amount;
  approval.lockupUsage += amount;
  require(account.lockup <= account.funds, 'InsufficientLockupFunds');
  require(amount <= 0n ||
    approval.lockupUsage <= approval.lockupAllowance, 'OperatorLockupAllowanceExceeded');
}

function payFee(state, fee) {
  state.account.funds -= fee;
  state.approval.lockupAllowance -= fee;
  lock(state, -fee);
}

function setRate(state, set, rate) {
  state.account.rate += rate - set.rate;
  state.approval.rateUsage += rate - set.rate;
  require(rate <= set.rate ||
    state.approval.rateUsage <= state.approval.rateAllowance, 'OperatorRateAllowanceExceeded');
  set.rate = rate;
}

function createSet(state, from, extraData) {
  const [payer, clientId, keys, values, signature] = decode(
    'address,uint256,string[],string[],bytes',
    extraData,
  );
  const providerId = evm.PROVIDER_IDS.find((id) => evm.addressOf(id) === from);
  const metadata = entries(keys, values);
  const message = { clientDataSetId: clientId, payee: evm.payeeOf(providerId), metadata };
  require(!state.nonces.has(clientId), 'ClientDataSetAlreadyRegistered');
  checkSignature(
    payer,
    signature,
    ['CreateDataSet(uint256 clientDataSetId, address payee, MetadataEntry[] metadata)', ENTRY],
    message,
  );
  require(keys.length <= 10 &&
    values.every((value) => Buffer.byteLength(value) <= 96), 'MetadataValueExceedsMaxLength');
  const { account, approval } = state;
  require(settle(state) && account.funds - account.lockup >= RESERVE + SET_RENT, 'InsufficientLockupFunds');
  require(approval.isApproved && approval.maxPeriod >= MONTH, 'OperatorNotApproved');
  require(approval.lockupAllowance >=
    approval.lockupUsage + RESERVE + SET_RENT, 'InsufficientLockupAllowance');
  lock(state, RESERVE);
  const proofs = { lastProven: state.height, nextChallenge: 0n, range: 0n, activation: 0n, removals: [] };
  state.sets.push({
    providerId,
    clientId,
    metadata,
    pieces: [],
    rate: 0n,
    endEpoch: 0n,
    pending: CREATE,
    reserve: RESERVE,
    ...proofs,
  });
  state.nonces.set(clientId, BigInt(state.sets.length));
  return BigInt(state.sets.length);
}

function addPieces(state, id, cids, extraData) {
  const set = state.sets[Number(id) - 1];
  const [nonce, keys, values, signature] = decode('uint256,string[][],string[][],bytes', extraData);
  const pieceMetadata = keys.map((_, i) => ({
    pieceIndex: BigInt(i),
    metadata: entries(keys[i], values[i]),
  }));
  const structs = [
    'AddPieces(uint256 clientDataSetId, uint256 nonce, Cid[] pieceData, PieceMetadata[] pieceMetadata)',
    ...['Cid(bytes data)', 'PieceMetadata(uint256 pieceIndex, MetadataEntry[] metadata)', ENTRY],
  ];
  require(set.endEpoch === 0n, 'DataSetPaymentAlreadyTerminated');
  require(!state.nonces.has(nonce), 'ClientDataSetAlreadyRegistered');
  const pieceData = cids.map(({ data }) => ({ data: toHex(data) }));
  checkSignature(evm.PAYER, signature, structs, {
    clientDataSetId: set.clientId,
    nonce,
    pieceData,
    pieceMetadata,
  });
  set.pieces.push(...cids.map(({ data }, i) => ({ data, metadata: pieceMetadata[i].metadata })));
  state.nonces.set(nonce, (BigInt(set.pieces.length) << 128n) | id);

  require(settle(state), 'LockupNotSettledRateChangeNotAllowed');
  const fee = set.pending + ADD + PER_PIECE * BigInt(cids.length);
  const reserve = set.reserve < fee + THRESHOLD ? RESERVE + fee : set.reserve;
  const rate =
    (((sum(set.pieces.map(leavesOf)) * 127n) / 4n) * STORAGE) / (2n ** 40n * MONTH) + SET_RENT / MONTH;
  lock(state, reserve - set.reserve + (rate - set.rate) * MONTH);
  setRate(state, set, rate);
  payFee(state, fee);
  Object.assign(set, { reserve: reserve - fee, pending: 0n });
}

function terminate(state, set, isImmediate) {
  require(set?.endEpoch === 0n, 'DataSetPaymentAlreadyTerminated');
  require(settle(state) || !isImmediate, 'LockupPeriodChangeNotAllowedDueToInsufficientFunds');
  const fee = set.pending + (isImmediate ? TERMINATE : 0n);
  if (isImmediate) lock(state, fee - set.reserve - set.rate * MONTH);
  payFee(state, fee);
  setRate(state, set, 0n);
  const endEpoch = state.account.settledAt + (isImmediate ? 0n : MONTH);
  Object.assign(set, { pending: 0n, reserve: isImmediate ? 0n : set.reserve - fee, endEpoch });
}

function approve(state, isApproved, rateAllowance, lockupAllowance, maxPeriod) {
  Object.assign(state.approval, { isApproved, rateAllowance, lockupAllowance, maxPeriod });
}

const ofSet = (returns, read) => [returns, (state, id, ...rest) => read(state.sets[Number(id) - 1], ...rest)];
const isPayer = (address) => address === evm.PAYER;

/** For each signature: the types that it returns, and a function of the state and the arguments. */
const METHODS = {
  'viewContractAddress()': ['address', () => [CONTRACTS.view]],
  'pdpVerifierAddress()': ['address', () => [CONTRACTS.verifier]],
  'paymentsContractAddress()': ['address', () => [CONTRACTS.payments]],
  'serviceProviderRegistry()': ['address', () => [CONTRACTS.registry]],
  'usdfcTokenAddress()': ['address', () => [CONTRACTS.token]],
  'getPriceList()': [
    'address,uint256[15]',
    () => {
      const lockups = [RESERVE, THRESHOLD, MONTH, price(0.7), price(0.3), MONTH / 6n];
      return [
        CONTRACTS.token,
        [STORAGE, SET_RENT, price(7), price(7), CREATE, ADD, PER_PIECE, REMOVE, TERMINATE, ...lockups],
      ];
    },
  ],
  'getPDPConfig()': ['uint256[4]', ({ height }) => [[PERIOD, 20n, 5n, height + PERIOD - 20n]]],
  'getApprovedProviders(uint256,uint256)': ['uint256[]', () => [evm.APPROVED_IDS.map(BigInt)]],
  'getProviderWithProduct(uint256,uint8)': [
    '(uint256,(address,address,string,string,bool),(uint8,string[],bool),bytes[])',
    ({ url }, id) => {
      require(evm.PROVIDER_IDS.includes(Number(id)), 'Provider does not exist');
      const { keys, values } = evm.capabilitiesOf(`${url}/p${id}`);
      return [[id, [evm.addressOf(id), evm.payeeOf(id), `sp${id}`, '', true], [0n, keys, true], values]];
    },
  ],
  'clientNonces(address,uint256)': [
    'uint256',
    ({ nonces }, payer, nonce) => [(isPayer(payer) && nonces.get(nonce)) || 0n],
  ],
  'getClientDataSets(address,uint256,uint256)': [
    `${SET}[]`,
    ({ sets }, payer, offset, limit) => {
      const records = isPayer(payer) ? sets.map((set, i) => recordOf(set, BigInt(i + 1))) : [];
      return [records.slice(Number(offset), Number(offset + limit))];
    },
  ],
  'getDataSet(uint256)': [SET, ({ sets }, id) => [recordOf(sets[Number(id) - 1], id)]],
  'getDataSetMetadata(uint256,string)': ofSet('bool,string', (set, key) => lookUp(set.metadata, key)),
  'getPieceMetadata(uint256,uint256,string)': ofSet('bool,string', (set, id, key) =>
    lookUp(set.pieces[id].metadata, key),
  ),
  'provingActivationEpoch(uint256)': ofSet('uint256', (set) => [set.activation]),
  'dataSetLive(uint256)': ofSet('bool', (set) => [set !== undefined]),
  'getNextPieceId(uint256)': ofSet('uint256', (set) => [BigInt(set.pieces.length)]),
  'getChallengeRange(uint256)': ofSet('uint256', (set) => [set.range]),
  'getNextChallengeEpoch(uint256)': ofSet('uint256', (set) => [set.nextChallenge]),
  'getDataSetLastProvenEpoch(uint256)': ofSet('uint256', (set) => [set.lastProven]),
  'getScheduledRemovals(uint256)': ofSet('uint256[]', (set) => [set.removals]),
  'getActivePiecesByCursor(uint256,uint256,uint256)': ofSet(
    '(bytes data)[],uint256[],bool',
    (set, first, limit) => {
      const page = set.pieces.slice(Number(first), Number(first + limit));
      return [
        page.map(({ data }) => ({ data })),
        page.map((_, i) => first + BigInt(i)),
        first + limit < set.pieces.length,
      ];
    },
  ),
  'accounts(address,address)': [
    'uint256[4]',
    ({ account }, _, owner) => [Object.values(account).map((value) => (isPayer(owner) ? value : 0n))],
  ],
  'operatorApprovals(address,address,address)': [
    'bool,uint256,uint256,uint256,uint256,uint256',
    ({ approval }) => Object.values(approval),
  ],
  'balanceOf(address)': ['uint256', ({ usdfc }, owner) => [isPayer(owner) ? usdfc : 0n]],
  'nonces(address)': ['uint256', ({ permits }) => [permits]],
  'name()': ['string', () => [TOKEN_NAME]],
  'version()': ['string', () => ['1']],
};

/** For each signature: a function of the state, the sender and the arguments. */
const TRANSACTIONS = {
  'transfer(address,uint256)'(state, _from, _to, amount) {
    state.usdfc -= amount;
  },
  'withdraw(address,uint256)'(state, _from, _token, amount) {
    require(settle(state) &&
      amount <= state.account.funds - state.account.lockup, 'InsufficientUnlockedFunds');
    state.account.funds -= amount;
    state.usdfc += amount;
  },
  'setOperatorApproval(address,address,bool,uint256,uint256,uint256)'(
    state,
    _from,
    _token,
    _operator,
    ...rest
  ) {
    approve(state, ...rest);
  },
  'depositWithPermitAndApproveOperator(address,address,uint256,uint256,uint8,bytes32,bytes32,address,uint256,uint256,uint256)'(
    state,
    from,
    token,
    owner,
    value,
    deadline,
    v,
    r,
    s,
    operator,
    ...allowances
  ) {
    const permit = { owner, spender: CONTRACTS.payments, value, nonce: state.permits++, deadline };
    const struct = 'Permit(address owner, address spender, uint256 value, uint256 nonce, uint256 deadline)';
    checkSignature(from, Uint8Array.of(...r, ...s, Number(v)), [struct], permit, {
      name: TOKEN_NAME,
      verifyingContract: token,
    });
    require(value <= state.usdfc && operator === CONTRACTS.warmStorage, 'ERC20InsufficientBalance');
    approve(state, true, ...allowances);
    state.usdfc -= value;
    state.account.funds += value;
    settle(state);
  },
  'addPieces(uint256,address,(bytes data)[],bytes)'(state, from, id, _listener, cids, extraData) {
    if (id !== 0n) return addPieces(state, id, cids, extraData);
    const [creation, addition] = decode('bytes,bytes', extraData);
    addPieces(state, createSet(state, from, creation), cids, addition);
  },
  'terminateService(uint256)'(state, _from, id) {
    terminate(state, state.sets[Number(id) - 1], false);
  },
  'terminateService(uint256,bytes)'(state, _from, dataSetId, extraData) {
    checkSignature(evm.PAYER, decode('bytes', extraData)[0], ['TerminateService(uint256 dataSetId)'], {
      dataSetId,
    });
    terminate(state, state.sets[Number(dataSetId) - 1], true);
  },
  'nextProvingPeriod(uint256,uint256,bytes)'(state, _from, id, nextChallenge) {
    const set = state.sets[Number(id) - 1];
    Object.assign(set, {
      nextChallenge,
      range: sum(set.pieces.map(leavesOf)),
      activation: set.activation || state.height,
    });
  },
  'provePossession(uint256,(bytes32,bytes32[])[])'(state, _from, id) {
    state.sets[Number(id) - 1].lastProven = state.height;
  },
  'schedulePieceDeletions(uint256,uint256[],bytes)'(state, _from, id, pieceIds) {
    const set = state.sets[Number(id) - 1];
    Object.assign(set, { removals: [...set.removals, ...pieceIds], pending: set.pending + REMOVE });
  },
};

/** Finds the entry of `table` that call data selects, and decodes the arguments. */
function dispatch(table, data) {
  const signature = Object.keys(table).find((candidate) =>
    data.startsWith(remember(candidate, () => evm.selectorOf(candidate))),
  );
  require(signature !== undefined, 'unknown selector');
  return [table[signature], decode(/\((.*)\)$/.exec(signature)[1], fromHex(data).subarray(4))];
}

export class MockChain {
  chainId = evm.CHAIN_ID;
  /** How many seconds old the head is. */
  age = 0;
  /** The hash of each transaction. */
  mined = [];
  /** The state after each block that changed it. */
  #states;

  constructor(url) {
    const account = { funds: 0n, lockup: 0n, rate: 0n, settledAt: 0n };
    const approval = {
      isApproved: false,
      rateAllowance: 0n,
      lockupAllowance: 0n,
      rateUsage: 0n,
      lockupUsage: 0n,
      maxPeriod: 0n,
    };
    const wallet = { usdfc: evm.START_BALANCE, fil: evm.START_BALANCE, permits: 0n, sent: 0 };
    this.#states = [
      { url, height: BigInt(evm.START_HEIGHT), ...wallet, account, approval, sets: [], nonces: new Map() },
    ];
  }

  get state() {
    return this.#states.at(-1);
  }

  /** Starts from another chain's state, which is quicker than getting there again. */
  restore(state) {
    this.#states = [structuredClone(state)];
  }

  answer = (method, params) => {
    try {
      return { result: this.#run(method, ...params) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { error: { code: error.code, message: error.message } };
    }
  };

  #run(method, first, second) {
    switch (method) {
      case 'eth_chainId':
        return quantity(this.chainId);
      case 'eth_getBlockByNumber': {
        const timestamp = quantity(Math.floor(Date.now() / 1000) - this.age);
        return { number: quantity(this.state.height), timestamp, baseFeePerGas: quantity(GAS_PRICE) };
      }
      case 'eth_maxPriorityFeePerGas':
        return quantity(GAS_PRICE);
      case 'eth_getBalance':
        return quantity(isPayer(first) ? this.#stateAt(second).fil : 0n);
      case 'eth_getTransactionCount':
        return quantity(isPayer(first) ? this.#stateAt(second).sent : 0);
      case 'eth_getTransactionReceipt':
        return this.mined.includes(first) ? { status: '0x1' } : null;
      case 'eth_call': {
        const state = this.#stateAt(second);
        if (!Object.values(CONTRACTS).includes(first.to)) return '0x';
        const [[returns, read], args] = dispatch(METHODS, first.data);
        return encode(returns, ...read(state, ...args));
      }
      case 'eth_estimateGas':
        this.#execute(first);
        return quantity(100_000);
      case 'eth_sendTransaction':
        return this.#mine(first, `0x${createHash('sha256').update(first.data).digest('hex')}`);
      case 'eth_sendRawTransaction': {
        const { raw, sender, hash } = remember(first, () => {
          const transaction = Transaction.fromHex(first);
          return { raw: transaction.raw, sender: transaction.sender, hash: transaction.hash };
        });
        if (raw.chainId !== BigInt(this.chainId)) throw new Refusal(-32000, 'invalid chain id for signer');
        if (raw.nonce !== BigInt(this.state.sent)) throw new Refusal(-32003, 'nonce too low');
        return this.#mine({ from: sender.toLowerCase(), data: raw.data }, `0x${hash.replace(/^0x/, '')}`);
      }
      case 'anvil_mine':
        this.#states.push({ ...this.state, height: this.state.height + BigInt(first) });
        return null;
      case 'anvil_setBalance':
        this.state.fil = BigInt(second);
        return null;
      default:
        throw new Refusal(-32601, 'Method not found');
    }
  }

  #stateAt(tag) {
    const height = tag.startsWith('0x') ? BigInt(tag) : this.state.height;
    if (height > this.state.height) throw new Refusal(-32602, 'BlockOutOfRangeError');
    return { ...this.#states.findLast((state) => state.height <= height), height };
  }

  #execute({ from, data }) {
    const state = structuredClone(this.state);
    state.height++;
    if (isPayer(from)) state.sent++;
    const [run, args] = dispatch(TRANSACTIONS, data);
    run(state, from, ...args);
    return state;
  }

  #mine(transaction, hash) {
    this.#states.push(this.#execute(transaction));
    this.mined.push(hash);
    return hash;
  }
}
