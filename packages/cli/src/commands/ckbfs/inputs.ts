/** The files that a command stores or prices. @module */
import { basename } from 'node:path';
import type { FileInput } from '@x/ckbfs';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { isStream } from '../../shell/input.ts';
import { type ExcludeFlags, type InputFile, listInputs } from '../../shell/input-files.ts';
import type { PublicContent } from '../../shell/key-guard.ts';
import { type ChainFlags, DEFAULT_LEDGER } from './connect.ts';

export interface NameFlags {
  readonly filename?: string;
  readonly contentType?: string;
  readonly to?: string;
}

export interface NewFileFlags extends NameFlags, ChainFlags, ExcludeFlags {
  readonly protocol?: 2 | 3;
  readonly scripts?: 'deployed' | 'own';
}

export type NamedInput = FileInput & Pick<InputFile, 'name' | 'size'>;

/** Each file with the name and type to store. No part of the path above the argument goes on chain. */
export async function namedInputs(
  context: Context,
  paths: readonly string[],
  flags: NewFileFlags,
): Promise<NamedInput[]> {
  const { guessContentType } = await import('./content-type.ts');
  const isUnnamed = await Promise.all(paths.map(isStream));
  const files = await listInputs(context, paths, {
    ...flags,
    outputs: [flags.ledger ?? DEFAULT_LEDGER],
    nameRules: flags.filename === undefined ? 'utf8' : 'any',
  });
  if (files.length === 0) throw usageError('there are no files in those paths');
  if (files.length > 1 && flags.filename !== undefined)
    throw usageError(`--filename names one file, but there are ${files.length}`);
  return files.map(({ name, content, size, relativePath, rootIndex }) => {
    const filename = flags.filename ?? (isUnnamed[rootIndex] ? '' : relativePath || basename(name));
    return { name, content, size, filename, contentType: flags.contentType ?? guessContentType(filename) };
  });
}

/** The content for an append or a fork. Its name is not stored, so any name will do. */
export async function oneInput(context: Context, path: string): Promise<InputFile> {
  const [file] = await listInputs(context, [path], { nameRules: 'any' });
  if (file?.relativePath !== '') throw usageError(`${path} is a directory; name one file`);
  return file;
}

/** The flags whose text goes on chain. */
export function publicFlags({ filename = '', contentType = '' }: NameFlags): PublicContent[] {
  return [
    { name: '--filename', content: filename },
    { name: '--content-type', content: contentType },
  ];
}
