/** Keeps the signing key out of everything that a command makes public. @module */
import {
  type Content,
  describeValue,
  isStowageError,
  type KeyGuard,
  StowageError,
  sizeOf,
} from '@x/primitives';
import { containsSecret } from '@x/primitives/node';
import { createKeyGuard } from '@x/primitives/publish';
import type { Context } from './command.ts';
import { withHint } from './exit.ts';
import { findKey, type KeyFlags } from './keys.ts';

export interface PublicContent {
  /** What to call it in the message: a path, or a flag such as `--metadata`. */
  readonly name: string;
  /** It is read to its end, so a stream must have been saved first, as `listInputs` does. */
  readonly content: Content;
  readonly size?: number | undefined;
}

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

/**
 * Refuses content that holds the key of `--key-file`, `--owner-key-file` or `STOWAGE_KEY`. Call it before paying.
 * @param otherForms gives further spellings of a key, where the network has its own.
 * @throws {StowageError} `KEY_IN_CONTENT`, naming every such input.
 */
export async function refuseSigningKey(
  context: Context,
  flags: KeyFlags & { readonly ownerKeyFile?: string | undefined },
  inputs: readonly PublicContent[],
  otherForms: (key: string) => readonly (string | Uint8Array)[] = () => [],
): Promise<void> {
  const keys = await Promise.all([
    findKey(flags),
    flags.ownerKeyFile && findKey({ keyFile: flags.ownerKeyFile }),
  ]);
  const secrets = keys.flatMap((key) =>
    key && key.length >= MIN_KEY_LENGTH ? [key, ...otherForms(key)] : [],
  );
  // A key file overrides STOWAGE_KEY, but that is still the user's key.
  const overridden = await findKey({}).catch(() => undefined);
  if (overridden && overridden.length >= MIN_KEY_LENGTH && !secrets.includes(overridden))
    secrets.push(overridden);
  if (secrets.length === 0) return;

  const sizes = inputs.map(({ content, size }) => size ?? sizeOf(content) ?? 0);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const show = context.progress('checking for your key');
  const names: string[] = [];
  let before = 0;
  for (const [index, { name, content }] of inputs.entries()) {
    const onProgress = ({ done }: { done: number }): void => show({ done: before + done, total });
    if (await containsSecret(name, secrets)) names.push('a file that is named after it');
    else if (await containsSecret(content, secrets, { onProgress }))
      names.push(name === '-' ? 'stdin' : name);
    before += sizes[index] as number;
  }
  if (names.length === 0) return;
  const hint = context.hasFlag('--exclude') ? 'take it out, or use --exclude' : 'take it out and try again';
  throw new StowageError(
    'KEY_IN_CONTENT',
    `your secret key is in ${names.map((name) => (name === 'stdin' ? name : describeValue(name))).join(', ')}, and anyone could read it there, so nothing was sent`,
    { details: { names, hint } },
  );
}
