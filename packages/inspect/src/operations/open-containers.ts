import { type ByteSource, type Files, StowageError } from '@x/primitives';
import type { OpenFilesOptions } from '../formats/format.ts';
import { FORMATS } from '../formats/index.ts';
import { findDamage } from './inspect/find-damage.ts';

/** Opens one container, or the parts of a set, in the format of the first. */
export async function openContainers(
  opened: readonly ByteSource[],
  options: OpenFilesOptions,
): Promise<Files> {
  for (const { recognise, open } of FORMATS) {
    if (open && (await recognise?.(opened[0] as ByteSource, { signal: options.signal })))
      return open(opened, options);
  }
  const cause = await findDamage(opened[0] as ByteSource, { signal: options.signal });
  const message = 'this is not a deal, a CAR, a bundle or a Factom archive, or it is a damaged one';
  throw new StowageError('UNRECOGNISED', cause?.message ?? message, cause && { cause });
}
