import { basename } from 'node:path';
import type { FileInput } from '@x/ckbfs';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { isStream } from '../../shell/input.ts';
import { type InputFile, listInputs } from '../../shell/input-files.ts';
import { type ChainFlags, DEFAULT_LEDGER } from './connect.ts';

export interface NameFlags {
  readonly filename?: string;
  readonly contentType?: string;
  readonly to?: string;
}

export interface NewFileFlags extends NameFlags, ChainFlags {
  readonly protocol?: 2 | 3;
  readonly scripts?: 'deployed' | 'own';
}

export type SizedInput = FileInput & { readonly size: number };

/** Each file with the name and type to store. No part of the path above the argument goes on chain. */
export async function namedInputs(
  context: Context,
  paths: readonly string[],
  flags: NewFileFlags,
): Promise<SizedInput[]> {
  const { guessContentType } = await import('./content-type.ts');
  const inputs: SizedInput[] = [];
  for (const path of paths) {
    const isNamed = !(await isStream(path));
    for (const { content, size, relativePath } of await listInputs(context, [path], {
      outputs: [flags.ledger ?? DEFAULT_LEDGER],
    })) {
      const filename = flags.filename ?? (isNamed ? relativePath || basename(path) : '');
      inputs.push({
        content,
        size,
        filename,
        contentType: flags.contentType ?? guessContentType(filename),
      });
    }
  }
  if (inputs.length === 0) throw usageError('there are no files in those paths');
  if (inputs.length > 1 && flags.filename !== undefined)
    throw usageError(`--filename names one file, but there are ${inputs.length}`);
  return inputs;
}

export async function oneInput(context: Context, path: string): Promise<Pick<InputFile, 'content' | 'size'>> {
  const [file] = await listInputs(context, [path]);
  if (file?.relativePath !== '') throw usageError(`${path} is a directory; name one file`);
  return { content: file.content, size: file.size };
}
