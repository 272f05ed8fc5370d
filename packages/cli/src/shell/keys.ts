/** Secret keys come from a file or the environment: an argument would show in `ps` and in shell history. @module */
import { resolve } from 'node:path';
import { describeValue, extractKeyText, isStowageError, StowageError } from '@x/primitives';
import { Option } from 'commander';
import { usageError } from './exit.ts';
import { readSmallInput } from './input.ts';

export interface KeyFlags {
  readonly keyFile?: string;
}

const MAX_KEY_FILE_SIZE = 2 ** 16;

/** A key file may be stdin or a pipe, which can be read only once. */
const keyFiles = new Map<string, Promise<Uint8Array>>();

export function keyFileOption(what: string): Option {
  return new Option('--key-file <file>', `a file with ${what} (default: STOWAGE_KEY)`);
}

/** Returns the key from `--key-file` or `STOWAGE_KEY`, if there is one. Never quote it in a message. */
export async function findKey({ keyFile }: KeyFlags): Promise<string | undefined> {
  if (keyFile === undefined) return extractKeyText(process.env.STOWAGE_KEY ?? '') || undefined;
  const saved = keyFiles.get(resolve(keyFile)) ?? readSmallInput(keyFile, MAX_KEY_FILE_SIZE);
  keyFiles.set(resolve(keyFile), saved);
  try {
    return extractKeyText(await saved);
  } catch (error) {
    if (!isStowageError(error, 'FILE_NOT_FOUND')) throw error;
    // The usual message would quote the path, and the user may have given the key itself instead of a path.
    throw new StowageError(
      error.code,
      `--key-file takes a file, and there is none at ${describeValue(keyFile)}`,
    );
  }
}

/** Like {@link findKey}, for a command that cannot run without a key. */
export async function readKey(flags: KeyFlags): Promise<string> {
  const key = await findKey(flags);
  if (key === undefined) throw usageError('this needs a secret key: give --key-file or set STOWAGE_KEY');
  return key;
}
