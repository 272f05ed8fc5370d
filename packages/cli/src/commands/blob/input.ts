/** Reads the files that blob commands are given. @module */
import { blobSize, type Profile } from '@x/ddrp-blob';
import { type Content, collectBytes, isStowageError, StowageError } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import type { Context } from '../../shell/command.ts';
import { withHint } from '../../shell/exit.ts';
import { isStream, streamInput } from '../../shell/input.ts';
import { listInputs } from '../../shell/input-files.ts';
import { refuseSigningKey } from '../../shell/key-guard.ts';
import type { KeyFlags } from '../../shell/keys.ts';
import { withUnpacked } from './archives.ts';
import { isDirectory } from './stores.ts';

/** Opens a file or a stream. A file comes with its size, so one that is too large is refused before it is read. */
export async function withInput<T>(file: string, use: (content: Content) => Promise<T>): Promise<T> {
  return (await isStream(file)) ? use(streamInput(file)) : withFileSource(file, use);
}

/**
 * Reads a file that is about to become public. Warns if its name suggests a secret, and refuses it if it
 * holds the signing key, also inside a gzip or zip file.
 * @param tooLarge the error code for a file that is larger than a blob.
 */
export async function readPublicInput(
  context: Context,
  file: string,
  flags: KeyFlags & { readonly profile?: Profile | undefined },
  tooLarge = 'OUT_OF_BOUNDS',
): Promise<Uint8Array> {
  if (await isDirectory(file)) {
    const error = new StowageError('IO_ERROR', `cannot read ${file}: it is a directory`);
    throw withHint(error, 'a blob holds one file, so make an archive first, such as with tar');
  }
  const [listed] = (await isStream(file)) ? [] : await listInputs(context, [file], { nameRules: 'any' });
  const maxSize = blobSize(flags.profile);
  const refuse = (size: string): never => {
    throw new StowageError(
      tooLarge,
      `${file === '-' ? 'stdin' : file} has ${size} bytes, and a ${flags.profile ?? 'pip3'} blob holds ${maxSize}`,
    );
  };
  if (listed !== undefined && listed.size > maxSize) refuse(String(listed.size));
  const content = await collectBytes(streamInput(file), { maxSize }).catch((error: unknown) => {
    if (isStowageError(error, 'LIMIT_EXCEEDED')) refuse(`over ${maxSize}`);
    throw error;
  });
  await refuseSigningKey(context, flags, [{ name: file, content: withUnpacked(content) }]);
  return content;
}
