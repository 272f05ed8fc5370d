/** CKB addresses (RFC 0021). @module */
import type { Script } from '@ckb-lumos/base';
import { bech32, bech32m } from '@scure/base';
import { checkChoice, concatBytes, decodeText, describeValue, StowageError } from '@x/primitives';
import { fromHex, toHex } from '../hex.ts';
import { defaultLock } from './default-lock.ts';
import { checkScript, HASH_TYPES } from './transaction.ts';

/** How an address starts: `ckb` on mainnet, and `ckt` on other chains. */
type Prefix = 'ckb' | 'ckt';

const MAX_LENGTH = 4096;

/** Writes a lock as an address in the full format. The prefix is `ckb` for mainnet and `ckt` for every other chain. */
export function formatAddress(lock: Script, prefix: Prefix): string {
  const { codeHash, hashType, args } = checkScript(lock);
  const payload = [
    Uint8Array.of(0),
    fromHex(codeHash),
    Uint8Array.of(HASH_TYPES.indexOf(hashType)),
    fromHex(args),
  ];
  return bech32m.encode(
    checkChoice('prefix', prefix, ['ckb', 'ckt']),
    bech32m.toWords(concatBytes(payload)),
    false,
  );
}

/**
 * Reads an address in the full format, or in the old short format of the default lock.
 * @throws {StowageError} `INVALID_ADDRESS`. It does not quote text that could be a key pasted by mistake.
 * @example
 * ```js
 * import { formatAddress, parseAddress } from '@x/ckbfs';
 *
 * const { lock, prefix } = parseAddress('ckb1qyqt8xaupvm8837nv3gtc9x0ekkj64vud3jqfwyw5v');
 * console.log(prefix, lock.args); // ckb 0xb39bbc0b3673c7d36450bc14cfcdad2d559c6c64
 * console.log(formatAddress(lock, 'ckt')); // ckt1…
 * ```
 */
export function parseAddress(address: string): { lock: Script; prefix: Prefix } {
  const text = typeof address === 'string' ? decodeText(address) : '';
  const prefix = text.slice(0, 3).toLowerCase();
  if (prefix !== 'ckb' && prefix !== 'ckt') {
    throw new StowageError('INVALID_ADDRESS', 'an address must start with ckb1 or ckt1');
  }
  const payloadIn = (codec: typeof bech32): Uint8Array => {
    const decoded = codec.decodeUnsafe(text, MAX_LENGTH);
    return (decoded?.prefix === prefix && codec.fromWordsUnsafe(decoded.words)) || new Uint8Array(0);
  };
  const full = payloadIn(bech32m);
  const hashType = HASH_TYPES[full[33] ?? -1];
  if (full[0] === 0 && hashType !== undefined) {
    return {
      lock: { codeHash: toHex(full.subarray(1, 33)), hashType, args: toHex(full.subarray(34)) },
      prefix,
    };
  }
  const short = payloadIn(bech32);
  if (short.length === 22 && short[0] === 1 && short[1] === 0)
    return { lock: defaultLock(toHex(short.subarray(2))), prefix };
  const problem =
    full.length + short.length === 0 ? 'is mistyped: its checksum fails' : 'is not in the full format';
  throw new StowageError('INVALID_ADDRESS', `the address ${describeValue(text)} ${problem}`);
}
