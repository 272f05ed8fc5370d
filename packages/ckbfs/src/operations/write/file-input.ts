/** What the writers take as a file, and which name, type and size they store for it. @module */
import { type Content, sizeOf } from '@x/primitives';

/** The name and media type that are stored in a file's cell. */
export interface Names {
  /** Each byte of it locks one CKB. Default: the file's `name`, else empty, or for a fork its origin's name. */
  readonly filename?: string | undefined;
  /** Default: a `File`'s type, else `application/octet-stream`, or for a fork its origin's type. */
  readonly contentType?: string | undefined;
}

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

/** Fills in the names and the size that the caller left out, from what the file says of itself. */
export function describeInput(input: FileInput | File): FileInput {
  const file: FileInput = input instanceof File ? { content: input } : input;
  const own = file.content instanceof File ? file.content : undefined;
  return {
    content: file.content,
    size: file.size ?? sizeOf(file.content),
    filename: file.filename ?? file.name ?? own?.name,
    contentType: file.contentType ?? (own?.type || undefined),
  };
}
