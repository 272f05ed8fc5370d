import { blobSize, type Profile, type Signer } from '@x/ddrp-blob';
import { collectBytes, isStowageError, StowageError } from '@x/primitives';
import type { Context } from '../../shell/command.ts';
import { withHint } from '../../shell/exit.ts';
import { isStream, statInput, withContent } from '../../shell/input.ts';
import { listInputs } from '../../shell/input-files.ts';

/**
 * Reads a file that is about to become public. Warns if its name suggests a secret, and refuses it by its
 * name if it holds the signing key.
 * @param tooLarge the error code for a file that is larger than a blob.
 */
export async function readPublicInput(
  context: Context,
  file: string,
  { signer, profile = 'pip3' }: { readonly signer: Signer; readonly profile: Profile | undefined },
  tooLarge = 'OUT_OF_BOUNDS',
): Promise<Uint8Array> {
  if ((await statInput(file))?.isDirectory()) {
    const error = new StowageError('IO_ERROR', `cannot read ${file}: it is a directory`);
    throw withHint(error, 'a blob holds one file, so make an archive first, such as with tar');
  }
  const [listed] = (await isStream(file)) ? [] : await listInputs(context, [file], { nameRules: 'any' });
  const name = file === '-' ? 'stdin' : file;
  const maxSize = blobSize(profile);
  const content = await withContent(file, (input) => collectBytes(input, { maxSize })).catch((error) => {
    if (!isStowageError(error, 'LIMIT_EXCEEDED')) throw error;
    const size = listed?.size ?? `over ${maxSize}`;
    throw new StowageError(tooLarge, `${name} has ${size} bytes, and a ${profile} blob holds ${maxSize}`);
  });
  await signer.keyGuard?.([{ name, content }]);
  return content;
}
