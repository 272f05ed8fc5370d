/** On-chain checksums of any content, and their comparison with what the chain records. @module */
import { type BackendOptions, type Content, chunksOf, equalBytes, type WorkOptions } from '@x/primitives';
import type { ObjectInfo } from '../format/object-info.ts';
import { type RedundancyOptions, redundancyOf } from '../format/storage.ts';
import { ChecksumHasher, type ObjectChecksums } from '../hashing/checksum-hasher.ts';

/** Options of {@link computeChecksums} and {@link auditObject}. */
export interface ChecksumOptions extends RedundancyOptions, BackendOptions {}

/** What {@link auditObject} finds. */
export interface Audit extends ObjectChecksums {
  /** `stored` means that the bytes match and the object is sealed. With `created` or `discontinued` they match, but it is not stored. */
  readonly status: 'stored' | 'created' | 'discontinued' | 'mismatch';
  /** What differs: `size`, `checksum 0`, `checksum 1` and so on. */
  readonly differences: readonly string[];
}

/**
 * Computes the size and checksums that are needed to create an object on chain. It holds one segment in memory.
 * @example
 * ```js
 * import { computeChecksums } from '@x/gf-bundle';
 *
 * const { size, checksums } = await computeChecksums('hello');
 * console.log(size, checksums.length); // 5 7
 * ```
 */
export async function computeChecksums(
  content: Content,
  options: ChecksumOptions & WorkOptions = {},
): Promise<ObjectChecksums> {
  const hasher = createChecksumHasher(options);
  for await (const chunk of chunksOf(content, options)) hasher.update(chunk);
  return hasher.digest();
}

/**
 * Compares content with the chain's record of an object, which `fetchObjectInfo` gets. It downloads nothing.
 * If they differ, it returns the status `mismatch` and does not throw.
 * @example
 * ```js
 * import { auditObject, computeChecksums } from '@x/gf-bundle';
 *
 * const onChain = await computeChecksums('hello');
 * console.log((await auditObject('hello', { ...onChain, status: 'sealed' })).status); // stored
 * console.log((await auditObject('HELLO', { ...onChain, status: 'sealed' })).status); // mismatch
 * ```
 */
export async function auditObject(
  content: Content,
  object: Pick<ObjectInfo, 'size' | 'status'> & { readonly checksums: readonly Uint8Array[] },
  options: ChecksumOptions & WorkOptions = {},
): Promise<Audit> {
  const local = await computeChecksums(content, options);
  const differences = local.size === object.size ? [] : ['size'];
  for (let i = 0; i < Math.max(local.checksums.length, object.checksums.length); i++) {
    const [ours, theirs] = [local.checksums[i], object.checksums[i]];
    if (ours === undefined || theirs === undefined || !equalBytes(ours, theirs))
      differences.push(`checksum ${i}`);
  }
  const state = object.status === 'sealed' ? 'stored' : object.status;
  return { ...local, status: differences.length > 0 ? 'mismatch' : state, differences };
}

export function createChecksumHasher(options: ChecksumOptions): ChecksumHasher {
  return new ChecksumHasher(redundancyOf(options), options.backend);
}
