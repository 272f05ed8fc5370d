/** Secret keys come from a file or the environment: an argument would show in `ps` and in shell history. @module */
import { decodeText } from '@x/primitives';
import { Option } from 'commander';
import { usageError } from './exit.ts';
import { readSmallInput } from './input.ts';

export interface KeyFlags {
  readonly keyFile?: string;
}

const MAX_KEY_FILE_SIZE = 2 ** 16;

export function keyFileOption(what: string): Option {
  return new Option('--key-file <file>', `a file with ${what} (default: STOWAGE_KEY)`);
}

/** The key's text however it was saved, if one was given. Never quote it in a message. */
export async function findKey({ keyFile }: KeyFlags): Promise<string | undefined> {
  if (keyFile !== undefined)
    return decodeText(await readSmallInput(keyFile, MAX_KEY_FILE_SIZE), 'the key file');
  return decodeText(process.env.STOWAGE_KEY ?? '') || undefined;
}

export async function readKey(flags: KeyFlags): Promise<string> {
  const key = await findKey(flags);
  if (key === undefined) throw usageError('this needs a secret key: give --key-file or set STOWAGE_KEY');
  return key;
}
