import {
  type AbortOptions,
  isStowageError,
  type RandomAccess,
  type StowageError,
  toByteSource,
  withDetails,
} from '@x/primitives';
import { BUNDLE } from '../../formats/bundle.ts';
import { DEAL } from '../../formats/deal.ts';
import { FORMATS } from '../../formats/index.ts';

/** Any other error, such as a failure of the disk, says nothing about the file. */
const DAMAGE = ['INVALID_DEAL_SIZE', 'NO_INDEX', 'INVALID_BUNDLE', 'INVALID_ARCHIVE', 'UNRECOGNISED'];

/**
 * Says why a file is not the container that its name, or its first or last bytes, suggest. That is how a deal or a
 * bundle looks once it is cut short or has lost its index. It reads no more than an index, and so verifies no content.
 * @returns the format's own error, or `undefined` for an ordinary file and for a container that is what it seems.
 * @example
 * ```js
 * import { findDamage } from '@x/inspect';
 *
 * console.log((await findDamage(new File(['too short'], 'site.bundle')))?.code); // INVALID_BUNDLE
 * ```
 */
export async function findDamage(
  input: RandomAccess,
  { signal }: AbortOptions = {},
): Promise<StowageError | undefined> {
  const source = toByteSource(input);
  // The index of these two ends or spans the file, so the file is whole, whatever its name and its first file are.
  for (const { recognise } of [DEAL, BUNDLE]) if (await recognise?.(source, { signal })) return undefined;
  for (const { lookalike } of FORMATS) {
    if (lookalike === undefined) continue;
    const isNamed = source.name?.toLowerCase().endsWith(lookalike.extension) ?? false;
    try {
      await lookalike.check(source, isNamed, { signal });
    } catch (error) {
      if (!isStowageError(error) || !DAMAGE.includes(error.code)) throw error;
      return withDetails(error, {}, `this looks like a damaged ${lookalike.noun}: ${error.message}`);
    }
  }
  return undefined;
}
