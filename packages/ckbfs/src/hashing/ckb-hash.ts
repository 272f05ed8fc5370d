import { blake2b } from '@noble/hashes/blake2.js';
import { type Backend, backendPicker, instantiateKernel } from '@x/primitives';
import { BLAKE2B_KERNEL } from '../gen/blake2b-kernel.ts';
import { BATCH_SIZE, BLOCK_SIZE, INITIAL_STATE, INPUT, LAST_BLOCK, STATE, STATE_SIZE } from './memory-map.ts';

type Hash = (parts: readonly Uint8Array[]) => Uint8Array;

interface Kernel {
  readonly memory: WebAssembly.Memory;
  compress(at: number, end: number, step: bigint): void;
}

const pickTier = backendPicker<{ hash: Hash }>({
  wasm: () => ({ hash: loadKernel() }),
  js: () => ({ hash: hashInJs }),
});

/** Hashes the concatenation of `parts` with CKB's hash function, a personalised BLAKE2b-256. */
export function ckbHash(parts: readonly Uint8Array[], backend?: Backend): Uint8Array {
  return pickTier(backend).hash(parts);
}

function hashInJs(parts: readonly Uint8Array[]): Uint8Array {
  const hasher = blake2b.create({ dkLen: 32, personalization: new TextEncoder().encode('ckb-default-hash') });
  for (const part of parts) hasher.update(part);
  return hasher.digest();
}

function loadKernel(): Hash {
  const {
    memory: { buffer },
    compress,
  } = instantiateKernel<Kernel>(BLAKE2B_KERNEL);
  const memory = new Uint8Array(buffer);
  return (parts) => {
    memory.copyWithin(STATE, INITIAL_STATE, INITIAL_STATE + STATE_SIZE);
    let held = 0;
    for (const part of parts) {
      for (let at = 0; at < part.length; ) {
        // Compress a full batch only once more input follows, because a message's last block needs a flag.
        if (held === BATCH_SIZE) compress(INPUT, INPUT + BATCH_SIZE, BigInt(BLOCK_SIZE));
        held %= BATCH_SIZE;
        const piece = part.subarray(at, at + BATCH_SIZE - held);
        memory.set(piece, INPUT + held);
        held += piece.length;
        at += piece.length;
      }
    }
    const last = INPUT + BLOCK_SIZE * Math.floor(Math.max(0, held - 1) / BLOCK_SIZE);
    compress(INPUT, last, BigInt(BLOCK_SIZE));
    memory.fill(0, INPUT + held, last + BLOCK_SIZE).fill(0xff, LAST_BLOCK, LAST_BLOCK + 8);
    compress(last, last + BLOCK_SIZE, BigInt(INPUT + held - last));
    return memory.slice(STATE, STATE + 32);
  };
}
