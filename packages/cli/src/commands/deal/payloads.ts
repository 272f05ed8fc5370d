/** The files that `deal plan` and `deal build` take as payloads. @module */
import { computePiece, type InspectedPiece, inspectPayload, type PayloadFormat } from '@x/data-segment';
import { isStowageError, type Progress } from '@x/primitives';
import type { Context } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { type InputFile, type InputOptions, listInputs } from '../../shell/input-files.ts';
import { type HashFlags, hashInput } from '../piece.ts';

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
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const show = context.progress('hashing');
  const pieces: InspectedPiece[] = [];
  let before = 0;
  const onProgress = ({ done }: Progress): void => show({ done: before + done, total });
  for (const file of files) {
    const piece =
      file.size <= SMALL_FILE
        ? await computePiece(file.content, { backend: flags.backend, onProgress })
        : await hashInput({ ...context, onProgress }, file.path, flags);
    pieces.push({ ...piece, format: await inspectFile(file) });
    before += file.size;
  }
  return pieces;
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
