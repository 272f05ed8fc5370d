import { escapeText, isStowageError, StowageError } from '../error.ts';

const KNOWN: Readonly<Record<string, readonly [code: string, reason: string]>> = {
  ENOENT: ['FILE_NOT_FOUND', 'no such file or directory'],
  ENOSPC: ['NO_SPACE', 'the disk is full'],
  EDQUOT: ['NO_SPACE', 'the disk quota is used up'],
  EFBIG: ['NO_SPACE', 'the file would be larger than this system allows'],
  EACCES: ['IO_ERROR', 'permission denied'],
  EISDIR: ['IO_ERROR', 'it is a directory'],
  ENOTDIR: ['IO_ERROR', 'a part of the path is not a directory'],
};

/** Runs file-system calls, and turns a failure into a StowageError that says "cannot `verb` `path`" and why. */
export async function withFileErrors<T>(verb: string, path: string, calls: () => T | Promise<T>): Promise<T> {
  try {
    return await calls();
  } catch (cause) {
    throw fileError(verb, path, cause);
  }
}

/** What {@link withFileErrors} throws, for loops over many files that cannot afford a promise for each call. */
export function fileError(verb: string, path: string, cause: unknown): unknown {
  const errno = errnoOf(cause);
  if (errno === undefined) return cause;
  const [code, reason] = KNOWN[errno] ?? ['IO_ERROR', errno];
  const message = `cannot ${verb} ${escapeText(path)}: ${reason}`;
  return new StowageError(code, message, { cause, details: { errno, path } });
}

/** For a path that the system could open, but that is of the wrong kind. */
export function wrongKind(verb: string, path: string, kind: string): StowageError {
  return new StowageError('IO_ERROR', `cannot ${verb} ${escapeText(path)}: it is ${kind}`);
}

export function outputExists(path: string): StowageError {
  return new StowageError('OUTPUT_EXISTS', `${escapeText(path)} already exists`);
}

/** Node's code for a failed call, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  if (isStowageError(error)) return undefined;
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
