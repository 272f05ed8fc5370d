/** Browser wallets as CCC sees them, with the signing that their extensions would do. @module */
import { ccc } from '@ckb-ccc/core';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';

const signDigest = (digest, key) => secp256k1.sign(digest, key, { prehash: false, format: 'recovered' });

/** A CCC client that talks to `url` alone. `scripts` maps a known script's name to `{ codeHash, hashType, cellDeps }`. */
export function cccClient(url, scripts = {}) {
  const known = new ccc.ClientPublicTestnet({ url, fallbacks: [] }).scripts;
  const own = Object.entries(scripts).map(([name, { cellDeps, ...script }]) => [
    name,
    { ...known[name], ...script, cellDeps: cellDeps.map((cellDep) => ({ cellDep })) },
  ]);
  return new ccc.ClientPublicTestnet({
    url,
    fallbacks: [],
    scripts: { ...known, ...Object.fromEntries(own) },
  });
}

export class EvmWallet extends ccc.SignerEvm {
  constructor(client, key) {
    super(client);
    this.key = key;
  }
  async connect() {}
  async isConnected() {
    return true;
  }
  async getEvmAccount() {
    return ccc.hexFrom(keccak_256(secp256k1.getPublicKey(this.key, false).subarray(1)).subarray(12));
  }
  /** `personal_sign`. */
  async signMessageRaw(message) {
    const bytes = Buffer.from(message);
    const digest = keccak_256(
      Buffer.concat([Buffer.from(`\x19Ethereum Signed Message:\n${bytes.length}`), bytes]),
    );
    const [recovery, ...signature] = signDigest(digest, this.key);
    return ccc.hexFrom([...signature, 27 + recovery]);
  }
}

export class BtcWallet extends ccc.SignerBtc {
  constructor(client, key) {
    super(client);
    this.key = key;
  }
  async connect() {}
  async isConnected() {
    return true;
  }
  async getBtcPublicKey() {
    return secp256k1.getPublicKey(this.key);
  }
  async signMessageRaw(message) {
    const [recovery, ...signature] = signDigest(ccc.messageHashBtcEcdsa(message), this.key);
    return Buffer.from([31 + recovery, ...signature]).toString('base64');
  }
}
