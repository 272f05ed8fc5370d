/** The files that `deal plan` and `deal build` take as payloads. @module */
import {
  computePieces,
  type InspectedPiece,
  inspectPayload,
  type PayloadFormat,
  type Piece,
} from '@x/data-segment';
import { isStowageError, mapConcurrent } from '@x/primitives';
import type { Context } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { type InputFile, type InputOptions, listInputs } from '../../shell/input-files.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';

/** Up to this size, reading a file again costs less than opening it for random access. */
const SMALL_FILE = 2 ** 16;

/** A deal stores no names, so any name will do. */
export async function listPayloads(
  context: Context,
  paths: string[],
  options: InputOptions,
): Promise<InputFile[]> {
  const files = await listInputs(context, paths, { ...options, nameRules: 'any' });
  if (files.length === 0) throw usageError('these paths hold no files, and a deal would store nothing');
  return files;
}

/** Each file's piece, with its format. */
export async function hashFiles(
  context: Context,
  files: readonly InputFile[],
  flags: HashFlags,
): Promise<InspectedPiece[]> {
  const pieces = await computePieces(files, {
    ...hashOptions(context, flags),
    onProgress: context.progress('hashing'),
  });
  const inspected: InspectedPiece[] = [];
  for await (const format of mapConcurrent(files, 8, inspectFile)) {
    inspected.push({ ...(pieces[inspected.length] as Piece), format });
  }
  return inspected;
}

export async function inspectFile({ content, size }: InputFile): Promise<PayloadFormat> {
  if (size <= SMALL_FILE) return inspectPayload(content);
  const source = await content.open();
  return inspectPayload(source).finally(() => source.close());
}

/** The library names a payload by its place in the list. This adds the name of its file to such errors. */
export async function namingFiles<T>(files: readonly InputFile[], work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const file = isStowageError(error) ? files[error.details.input as number] : undefined;
    throw isStowageError(error) && file !== undefined ? withHint(error, `the file is ${file.name}`) : error;
  }
}
