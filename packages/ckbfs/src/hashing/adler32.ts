/** Adler-32 (RFC 1950). The checksum is the whole state, so it resumes from any earlier value. @module */
import {
  adler32 as adler32InJs,
  type Backend,
  type BackendOptions,
  backendPicker,
  checkBytes,
  checkInteger,
  instantiateKernel,
} from '@x/primitives';
import { ADLER32_KERNEL } from '../gen/adler32-kernel.ts';
import { BATCH_SIZE, INPUT, ROW_SIZE, SUMS, SUMS_OF_SUMS } from './memory-map.ts';

type Update = (checksum: number, bytes: Uint8Array) => number;

interface Kernel {
  readonly memory: WebAssembly.Memory;
  sumColumns(at: number, end: number): void;
}

const MODULUS = 65521;

const pickTier = backendPicker<{ update: Update }>({
  wasm: () => ({ update: loadKernel() }),
  js: () => ({ update: (checksum, bytes) => adler32InJs(bytes, checksum) }),
});

/**
 * Computes the Adler-32 checksum of `bytes`, as an unsigned number. To checksum content in parts, pass the
 * result for the earlier parts as `previous`.
 * @example
 * ```js
 * import { adler32 } from '@x/ckbfs/format';
 *
 * console.log(adler32(new TextEncoder().encode('Wikipedia')).toString(16)); // 11e60398
 * ```
 */
export function adler32(bytes: Uint8Array, previous = 1, options: BackendOptions = {}): number {
  checkInteger('the previous checksum', previous, 0, 0xffffffff);
  return pickTier(options.backend).update(previous, checkBytes('the data', bytes));
}

/** Names the backend that computes checksums: `wanted`, or else the fastest one here. There is no native one. */
export function activeBackend(wanted?: Backend): Backend {
  return pickTier(wanted).backend;
}

function loadKernel(): Update {
  const kernel = instantiateKernel<Kernel>(ADLER32_KERNEL);
  const memory = new Uint8Array(kernel.memory.buffer);
  const view = new DataView(kernel.memory.buffer);
  return (checksum, bytes) => {
    let a = checksum & 0xffff;
    let b = checksum >>> 16;
    const wholeRows = bytes.length - (bytes.length % ROW_SIZE);
    for (let at = 0; at < wholeRows; at += BATCH_SIZE) {
      const length = Math.min(BATCH_SIZE, wholeRows - at);
      memory.set(bytes.subarray(at, at + length), INPUT);
      kernel.sumColumns(INPUT, INPUT + length);
      b += length * a;
      for (let column = 0; column < ROW_SIZE; column++) {
        const lane = 16 * (column % 4) + 4 * (column >> 2);
        const sum = view.getUint32(SUMS + lane, true);
        a += sum;
        // A byte counts once for itself and once for each byte after it.
        b += ROW_SIZE * view.getUint32(SUMS_OF_SUMS + lane, true) - column * sum;
      }
      a %= MODULUS;
      b %= MODULUS;
    }
    return adler32InJs(bytes.subarray(wholeRows), b * 0x10000 + a);
  };
}
