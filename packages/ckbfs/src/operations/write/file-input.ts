/** What the writers take as a file, and which name, type and size they store for it. @module */
import {
  type AbortOptions,
  type Content,
  collectBytes,
  isInputFile,
  StowageError,
  sizeOf,
  toInputFile,
} from '@x/primitives';
import type { Signer } from '../../format/ckb/default-lock.ts';

/** The name and media type that are stored in a file's cell. */
export interface Names {
  /** Each byte of it locks one CKB. Default: the file's `name`, else empty, or for a fork its origin's name. */
  readonly filename?: string | undefined;
  /** Default: a `File`'s type, else `application/octet-stream`, or for a fork its origin's type. */
  readonly contentType?: string | undefined;
}

/** The option for content whose length is not known until it has been read. */
export interface SizeOptions {
  /**
   * The length of a stream. The price depends on it, so without it the stream is read into memory first, up
   * to 256 MiB.
   */
  readonly size?: number | undefined;
}

/** One of several files to publish. What `listFiles` gives is one. */
export interface FileInput extends Names, SizeOptions {
  readonly name?: string | undefined;
  readonly content: Content;
}

const MAX_HELD_SIZE = 256 * 2 ** 20;

export function checkInputs(files: readonly (FileInput | File)[]): FileInput[] {
  const isFile = (file: FileInput | File): boolean => file instanceof File || file?.content !== undefined;
  if (Array.isArray(files) && files.length > 0 && files.every(isFile)) return files.map(describeInput);
  throw new StowageError(
    'INVALID_ARGUMENT',
    'files must be a list of at least one File or { name, content }',
  );
}

/** Fills in the names and the size that the caller left out, from what the file says of itself. */
export function describeInput(input: FileInput | File): FileInput {
  const file: FileInput = input instanceof File ? toInputFile<FileInput>(input) : input;
  const given = file.content instanceof File ? toInputFile(file.content) : file.content;
  const own = isInputFile(given) ? given : undefined;
  return {
    ...file,
    content: own?.content ?? given,
    size: file.size ?? sizeOf(given),
    filename: file.filename ?? file.name ?? own?.name,
    contentType: file.contentType ?? own?.contentType,
  };
}

/** Reads a file into memory, to learn its size or to read it again later. */
export async function holdInMemory(file: FileInput, { signal }: AbortOptions): Promise<FileInput> {
  const content = await collectBytes(file.content, { signal, maxSize: MAX_HELD_SIZE });
  return { ...file, content, size: file.size ?? content.length };
}

/** @throws {StowageError} `KEY_IN_CONTENT` if a file or its names hold the signer's key. */
export async function guardKey(
  files: FileInput[],
  signer: Signer,
  { signal }: AbortOptions,
): Promise<FileInput[]> {
  const named = files.map((file) => ({ ...file, name: file.filename || file.name || 'the content' }));
  return (await signer.keyGuard?.(named, { signal })) ?? files;
}
