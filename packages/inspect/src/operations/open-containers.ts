import { type ByteSource, type Files, StowageError } from '@x/primitives';
import type { OpenFilesOptions } from '../formats/format.ts';
import { FORMATS } from '../formats/index.ts';

/** Opens one container, or the parts of a set, in the format of the first. */
export async function openContainers(
  opened: readonly ByteSource[],
  options: OpenFilesOptions,
): Promise<Files> {
  for (const { recognise, open } of FORMATS) {
    if (open && (await recognise?.(opened[0] as ByteSource, { signal: options.signal })))
      return open(opened, options);
  }
  throw new StowageError(
    'UNRECOGNISED',
    'this is not a deal, a CAR, a bundle or a Factom archive, or it is a damaged one',
  );
}
