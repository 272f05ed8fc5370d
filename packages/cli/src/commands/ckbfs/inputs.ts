/** The files that a command stores or prices. @module */
import type { FileInput } from '@x/ckbfs';
import { listLedgerFiles } from '@x/ckbfs/node';
import { mediaTypeOf } from '@x/primitives/media-type';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { type InputFile, type InputOptions, listInputs } from '../../shell/input-files.ts';
import { type ChainFlags, DEFAULT_LEDGER } from './connect.ts';

export interface NameFlags {
  readonly filename?: string;
  readonly contentType?: string;
  readonly to?: string;
}

export interface NewFileFlags extends NameFlags, ChainFlags, InputOptions {
  readonly protocol?: 2 | 3;
  readonly scripts?: 'deployed' | 'own';
}

/** `path` is what errors call it. */
export type SizedInput = FileInput & Pick<InputFile, 'path' | 'size'>;

/** Each file with the name and type to store. Without `--keep-folders`, no folder above a path goes on chain. */
export async function namedInputs(
  context: Context,
  paths: string[],
  flags: NewFileFlags,
): Promise<SizedInput[]> {
  const files = await listInputs(context, paths, {
    ...flags,
    outputs: await listLedgerFiles(flags.ledger ?? DEFAULT_LEDGER),
    nameRules: flags.filename === undefined ? 'utf8' : 'any',
    naming: 'inside-listed',
  });
  if (files.length === 0) throw usageError('there are no files in those paths');
  if (files.length > 1 && flags.filename !== undefined)
    throw usageError(`--filename names one file, but there are ${files.length}`);
  return files.map((file) => {
    const filename = flags.filename ?? file.storedName;
    return { ...unnamed(file), filename, contentType: flags.contentType ?? mediaTypeOf(filename) };
  });
}

/** The content for an append or a fork. Its name is not stored, so any name will do. */
export async function oneInput(context: Context, path: string): Promise<SizedInput> {
  const [file] = await listInputs(context, [path], { nameRules: 'any' });
  if (file?.relativePath !== '') throw usageError(`${path} is a directory; name one file`);
  return unnamed(file);
}

function unnamed({ name, content, size }: InputFile): SizedInput {
  return { path: name === '-' ? 'stdin' : name, content, size };
}
