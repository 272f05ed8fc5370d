/** Keeps the signing key out of everything that a command makes public. @module */
import { isStowageError, type KeyGuard } from '@x/primitives';
import { createKeyGuard } from '@x/primitives/publish';
import type { Context } from './command.ts';
import { withHint } from './exit.ts';
import { findKey, type KeyFlags } from './keys.ts';

/** Shorter text cannot be a key, and the signer will refuse it. */
const MIN_KEY_LENGTH = 32;

/** Makes a signer's guard show its progress, give advice, and also look for a `STOWAGE_KEY` that `--key-file` overrides. */
export async function withKeyGuard<S extends { readonly keyGuard?: KeyGuard | undefined }>(
  context: Context,
  { keyFile }: KeyFlags,
  signer: S,
): Promise<S & { readonly keyGuard: KeyGuard }> {
  const overridden = (keyFile && (await findKey({}).catch(() => undefined))) ?? '';
  const guards = [
    signer.keyGuard,
    overridden.length < MIN_KEY_LENGTH ? undefined : createKeyGuard([overridden]),
  ];
  const onProgress = context.progress('checking for your key');
  const hint = context.hasFlag('--exclude') ? 'take it out, or use --exclude' : 'take it out and try again';
  const keyGuard: KeyGuard = async (files, options) => {
    let checked = [...files];
    try {
      for (const guard of guards) checked = (await guard?.(checked, { ...options, onProgress })) ?? checked;
    } catch (error) {
      throw isStowageError(error, 'KEY_IN_CONTENT') ? withHint(error, hint) : error;
    }
    return checked;
  };
  return { ...signer, keyGuard };
}
