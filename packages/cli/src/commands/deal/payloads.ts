/** The files that `deal plan` and `deal build` take as payloads. @module */
import { computePieces, type InspectedPiece, inspectPayload, type PayloadFormat } from '@x/data-segment';
import { type AbortOptions, isStowageError, mapConcurrent } from '@x/primitives';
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
  // Inspecting mostly waits for the disk, so it runs beside the hashing. If either fails, the other stops.
  const running = new AbortController();
  const { signal } = running;
  const [pieces, formats] = await Promise.all([
    computePieces(files, { ...hashOptions(context, flags), onProgress: context.progress('hashing'), signal }),
    inspectFiles(files, signal),
  ]).finally(() => running.abort());
  return pieces.map((piece, i) => ({ ...piece, format: formats[i] as PayloadFormat }));
}

async function inspectFiles(files: readonly InputFile[], signal: AbortSignal): Promise<PayloadFormat[]> {
  const formats: PayloadFormat[] = [];
  for await (const format of mapConcurrent(files, 8, (file) => inspectFile(file, { signal }))) {
    formats.push(format);
  }
  return formats;
}

export async function inspectFile(
  { content, size }: InputFile,
  options: AbortOptions = {},
): Promise<PayloadFormat> {
  if (size <= SMALL_FILE) return inspectPayload(content, options);
  const source = await content.open();
  return inspectPayload(source, options).finally(() => source.close());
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
