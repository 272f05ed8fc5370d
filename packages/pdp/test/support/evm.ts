/** What the mock chain and the real contracts on anvil have in common. @module */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { createContract, parseAbi } from 'micro-eth-signer/abi.js';

export const CHAIN_ID = 314159;
export const START_HEIGHT = 100;
/** Shorter than on any public network, because anvil is slow to mine. */
export const PROVING_PERIOD = 60;
export const USDFC = 10n ** 18n;
export const KEY = '7c852118294e51e653712a81e05800f419141751be58f605c371e15141b007a6';
export const PAYER = '0x90f79bf6eb2c4f870365e785982e1f101e93b906';
export const START_BALANCE = 10n * USDFC;

/** Warm Storage is where it is on Calibration. The others are where the live test deploys them. */
export const CONTRACTS = {
  warmStorage: '0x02925630df557f957f70e112ba06e50965417ca0',
  token: '0x89eb5891179fb8c2dbd1bb2d7167306aab3a7cd3',
  verifier: '0x8246b2b8b128ab7744967f603359206c66e99e60',
  payments: '0xd07554f63fc661351b4976fcc9bf5401f6c388bf',
  registry: '0x927c118a5e7dd32b8fb32d8be0e80b254de682e7',
  view: '0xdfe33c3faebf780f6c01ac5f766ea0cea2e26324',
};

/** The last is registered, but not approved. Each has a payee that is not its own address. */
export const PROVIDER_IDS = [1, 2, 3, 4];
export const APPROVED_IDS = [1, 2, 3];
export const addressOf = (id) => `0x${`a${id}`.repeat(20)}`;
export const payeeOf = (id) => `0x${`b${id}`.repeat(20)}`;

export function capabilitiesOf(url) {
  const figures = ['minPieceSizeInBytes', 'maxPieceSizeInBytes', 'storagePricePerTibPerDay'];
  const keys = ['serviceURL', ...figures, 'minProvingPeriodInEpochs', 'location', 'paymentTokenAddress'];
  return { keys, values: keys.map((key) => new TextEncoder().encode(key === 'serviceURL' ? url : '1')) };
}

export const toHex = (bytes) => `0x${Buffer.from(bytes).toString('hex')}`;
export const fromHex = (text) => new Uint8Array(Buffer.from(text.slice(2), 'hex'));
export const quantity = (value) => `0x${value.toString(16)}`;

const coders = new Map();

function coderOf(signature) {
  if (!coders.has(signature))
    coders.set(signature, Object.values(createContract(parseAbi([`function ${signature}`])))[0]);
  return coders.get(signature);
}

/** Call data for a signature such as `transfer(address,uint256)`. */
export function callData(signature, ...args) {
  return toHex(coderOf(signature).encodeInput(args.length === 1 ? args[0] : args));
}

export const selectorOf = (signature) =>
  toHex(keccak_256(new TextEncoder().encode(signature.replaceAll(' data', ''))).subarray(0, 4));

export const encode = (types, ...values) => `0x${callData(`f(${types})`, ...values).slice(10)}`;

/** Always gives a list. */
export function decode(types, bytes) {
  if (types === '') return [];
  const value = coderOf(`f() returns (${types})`).decodeOutput(bytes);
  const isSingle = !types.replace(/\(.*\)/, '').includes(',');
  return isSingle ? [value] : value;
}

/** Calls for tests and providers. `answer` takes a method and its parameters, and gives `{ result }` or `{ error }`. */
export function clientOf(answer) {
  async function rpc(method, ...params) {
    const { result, error } = await answer(method, params);
    if (error !== undefined) throw new Error(error.message);
    return result;
  }
  return {
    rpc,
    mine: (blocks) => rpc('anvil_mine', quantity(blocks)),
    height: async () => Number((await rpc('eth_getBlockByNumber', 'latest', false)).number),
    async read(to, signature, returns, ...args) {
      return decode(
        returns,
        fromHex(await rpc('eth_call', { to, data: callData(signature, ...args) }, 'latest')),
      );
    },
    /** Estimates the gas first, as Curio does, so a call that would revert throws and is never sent. */
    async send(from, to, data, value = 0n) {
      const transaction = { from, to, data, value: quantity(value) };
      await rpc('eth_estimateGas', transaction);
      return rpc('eth_sendTransaction', { ...transaction, gas: quantity(30_000_000) });
    },
  };
}
