/** On-chain checksums of any content, and their comparison with what the chain records. @module */
import { type Content, chunksOf, equalBytes, type WorkOptions } from '@x/primitives';
import type { ObjectInfo } from '../format/object-info.ts';
import { ChecksumHasher, type ChecksumOptions, type ObjectChecksums } from '../hashing/checksum-hasher.ts';

export interface Audit extends ObjectChecksums {
  /** `stored`: the same bytes, and sealed. `created` and `discontinued`: the same bytes, in that state. */
  readonly status: 'stored' | 'created' | 'discontinued' | 'mismatch';
  /** `size`, and `checksum 0` onwards. */
  readonly differences: readonly string[];
}

/** What `MsgCreateObject` needs to know about an object. It holds one segment in memory. */
export async function computeChecksums(
  content: Content,
  options: ChecksumOptions & WorkOptions = {},
): Promise<ObjectChecksums> {
  const hasher = new ChecksumHasher(options);
  for await (const chunk of chunksOf(content, options)) hasher.update(chunk);
  return hasher.digest();
}

/** Tells whether `object` on chain is this content. Nothing is downloaded, and a difference is an answer, not an error. */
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
