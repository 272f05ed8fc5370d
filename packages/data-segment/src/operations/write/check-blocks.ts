/** Checks a CAR's blocks against their CIDs. @module */
import { chunksOf, equalBytes, type InputFile, StowageError } from '@x/primitives';
import { findHash } from '@x/primitives/multihash';
import { CID } from 'multiformats/cid';
import { CarScanner } from '../../format/car-scanner.ts';

const IDENTITY = 0x00;

/**
 * A payload that is no CAR passes, and so does a block whose hash function is unknown.
 * @throws {StowageError} `UNFIT_FOR_PROVIDER`, with the payload's `input` as a detail.
 */
export async function checkBlocks(
  { content }: InputFile,
  input: number,
  signal?: AbortSignal,
): Promise<void> {
  const scanner = new CarScanner((section) => {
    const [cid, block] = decodeSection(section) ?? [];
    if (cid === undefined || block === undefined) return;
    const { code, digest } = cid.multihash;
    const found = code === IDENTITY ? block : findHash(code, digest.length)?.(block);
    if (found === undefined || equalBytes(found, digest)) return;
    const message = `payload ${input} is a damaged CAR: block ${cid} does not match its CID, so nobody could retrieve it`;
    throw new StowageError('UNFIT_FOR_PROVIDER', message, { details: { rule: 'damaged-car', input } });
  });
  let size = 0;
  for await (const chunk of chunksOf(content, { signal })) {
    scanner.update(chunk);
    size += chunk.length;
    if (scanner.result !== undefined) break;
  }
  scanner.finish(size);
}

/** Go takes some CIDs that multiformats does not, such as one with a very large code. */
function decodeSection(section: Uint8Array): [CID, Uint8Array] | undefined {
  try {
    return CID.decodeFirst(section);
  } catch {
    return undefined;
  }
}
