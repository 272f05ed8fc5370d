/** Piece commitments of files, on as many threads as pay off. @module */
import { stat } from 'node:fs/promises';
import { escapeText, mapConcurrent, StowageError, throwIfAborted } from '@x/primitives';
import { type FileSource, openFileSource, toSystemPath, withFileErrors } from '@x/primitives/node';
import type { ExactPiece } from '../../format/piece.ts';
import { hashPayloads } from '../../operations/compute-piece.ts';
import type { UnopenedFile } from '../../operations/pool/payload.ts';
import type { PiecePoolOptions } from '../../operations/pool/piece-pool.ts';
import type { HashOptions } from '../../operations/pool/pipeline.ts';
import { createPiecePool } from './pool.ts';

/** Without a `pool`, the call makes one of its own with `threads`, and closes it. */
export interface FilePieceOptions extends HashOptions, PiecePoolOptions {}

/**
 * Computes the piece of a regular file. A large file is hashed on all cores, and holes in a sparse one are not read.
 * @throws {StowageError} `SOURCE_CHANGED` when the file is written to meanwhile; `FILE_NOT_FOUND`, `IO_ERROR`.
 * @example
 * ```js
 * import { writeFileSync } from 'node:fs';
 * import { computeFilePiece } from '@x/data-segment/node';
 *
 * writeFileSync('notes.txt', 'hello');
 * console.log((await computeFilePiece('notes.txt')).payloadSize); // 5
 * ```
 */
export async function computeFilePiece(path: string, options: FilePieceOptions = {}): Promise<ExactPiece> {
  return (await computeFilePieces([path], options))[0] as ExactPiece;
}

/**
 * Like {@link computeFilePiece} for many files, which share the threads. The pieces are in the order of the paths.
 * @example
 * ```js
 * import { writeFileSync } from 'node:fs';
 * import { computeFilePieces } from '@x/data-segment/node';
 *
 * writeFileSync('a.txt', 'one');
 * writeFileSync('b.txt', 'three');
 * const pieces = await computeFilePieces(['a.txt', 'b.txt']);
 * console.log(pieces.map(({ payloadSize }) => payloadSize).join()); // 3,5
 * ```
 */
export async function computeFilePieces(
  paths: Iterable<string>,
  options: FilePieceOptions = {},
): Promise<ExactPiece[]> {
  const pool = options.pool ?? createPiecePool(options);
  try {
    const files = [];
    for await (const file of mapConcurrent(typeof paths === 'string' ? [paths] : paths, 8, unopenedFile)) {
      throwIfAborted(options.signal);
      files.push(file);
    }
    return await hashPayloads(files, { ...options, pool });
  } finally {
    if (pool !== options.pool) await pool.close();
  }
}

async function unopenedFile(path: string): Promise<{ content: UnopenedFile; estimate: number }> {
  // Finds a missing file before any time is spent on the others.
  const { size } = await withFileErrors('read', path, () => stat(toSystemPath(path)));
  return { content: { open: () => openWholeFile(path) }, estimate: size };
}

/** Some files, such as those under /proc, hold more than their stated size. They must not pass for shorter ones. */
async function openWholeFile(path: string): Promise<FileSource> {
  const source = await openFileSource(path);

  async function checkUnchanged(): Promise<void> {
    const probe = source.readInto(new Uint8Array(1), source.size).then(
      () => true,
      () => false,
    );
    const [goesOn] = await Promise.all([probe, source.checkUnchanged()]);
    if (!goesOn) return;
    const message = `${escapeText(path)} changed while it was being read: it goes on past ${source.size} bytes`;
    throw new StowageError('SOURCE_CHANGED', message);
  }

  return { ...source, checkUnchanged };
}
