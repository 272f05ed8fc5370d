/** Checks a CAR's blocks against their CIDs. @module */
import { CarBlockIterator } from '@ipld/car/iterator';
import { chunksOf, equalBytes, type InputFile, isStowageError, StowageError } from '@x/primitives';
import { findHash } from '@x/primitives/multihash';
import { IDENTITY } from '../../format/block.ts';

/**
 * A block whose hash function is unknown passes. Faults in the framing are left to the provider's rules.
 * @param count how many blocks a provider can read, as `inspectPayload` says. None of those is over 8 MiB.
 * @throws {StowageError} `UNFIT_FOR_PROVIDER`, with the payload's `input` as a detail.
 */
export async function checkBlocks(
  { content }: InputFile,
  count: number,
  input: number,
  signal?: AbortSignal,
): Promise<void> {
  const chunks = chunksOf(content, { signal });
  let checked = 0;
  try {
    for await (const { cid, bytes } of await CarBlockIterator.fromIterable(chunks)) {
      const { code, digest } = cid.multihash;
      const found = code === IDENTITY ? bytes : findHash(code, digest.length)?.(bytes);
      if (found !== undefined && !equalBytes(found, digest)) {
        const message = `payload ${input} is a damaged CAR: block ${cid} does not match its CID, so nobody could retrieve it`;
        throw new StowageError('UNFIT_FOR_PROVIDER', message, { details: { rule: 'damaged-car', input } });
      }
      if (++checked === count) return;
    }
  } catch (error) {
    // Go takes some CARs that @ipld/car does not, such as one whose CID has a very large code.
    if (isStowageError(error)) throw error;
  } finally {
    await chunks.return(undefined);
  }
}
