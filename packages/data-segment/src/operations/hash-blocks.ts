/** SHA-256 on the pool's threads, for the blocks of a CAR. @module */
import { checkBytes, checkInteger, checkLimit } from '@x/primitives';
import { digestBlocks } from '../hashing/blocks.ts';
import { pickTier } from '../hashing/tier.ts';
import { schedulerOf } from './pool/piece-pool.ts';
import type { HashOptions } from './pool/pipeline.ts';

/** Hashing this many bytes takes about as long as one full task of a piece. */
const TASK_LENGTH = 2 ** 23;

/**
 * Returns the SHA-256 of each block in `bytes`, end to end. The addon is fastest with 16 or more blocks of one size.
 * A `pool` may transfer the whole buffer of `bytes` to a thread, so afterwards use only the `bytes` that are returned.
 */
export async function hashBlocks(
  bytes: Uint8Array<ArrayBuffer>,
  blocks: readonly { readonly offset: number; readonly length: number }[],
  options: Omit<HashOptions, 'onProgress'> = {},
): Promise<{ bytes: Uint8Array<ArrayBuffer>; digests: Uint8Array }> {
  checkLimit('the length of bytes', checkBytes('bytes', bytes).length, 2 ** 32 - 1);
  const ranges = new Uint32Array(2 * blocks.length);
  for (const [i, { offset, length }] of blocks.entries()) {
    ranges[2 * i] = checkInteger("a block's offset", offset, 0, bytes.length);
    ranges[2 * i + 1] = checkInteger("a block's length", length, 0, bytes.length - offset);
  }
  const tier = pickTier(options.backend);
  const scheduler = schedulerOf(options.pool);
  scheduler.addWork(bytes.length / TASK_LENGTH);
  const result = await scheduler.run({
    task: { backend: tier.backend, lengths: [], ranges, bytes },
    signal: options.signal,
    runHere: async (task) => ({ roots: digestBlocks(tier, task.bytes ?? bytes, ranges), bytes: task.bytes }),
  });
  return { bytes: result.bytes ?? bytes, digests: result.roots };
}
