import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { streamRange } from '../byte-source.ts';
import { escapeText, StowageError } from '../error.ts';
import { decodeUtf8 } from '../text.ts';
import { openFileSource } from './file-source.ts';
import { withFileErrors } from './io-error.ts';

export interface ListedFile {
  readonly path: string;
  /** From the listed directory down, with `/` on every system. Empty when a file itself was listed. */
  readonly relativePath: string;
  readonly size: number;
  /** Holds the file open only while it is iterated, so that any number of files can be listed. */
  readonly content: AsyncIterable<Uint8Array>;
}

export interface ListFilesOptions {
  /** Told of each symbolic link, device or socket inside a directory; they are never followed. */
  readonly onSkip?: ((path: string, reason: string) => void) | undefined;
}

/** Lists a file, or a directory's files: depth first, each level sorted by the bytes of its names. */
export async function listFiles(path: string, options: ListFilesOptions = {}): Promise<ListedFile[]> {
  const files: ListedFile[] = [];

  async function visit(path: string, relativePath: string): Promise<void> {
    const stats = await withFileErrors('read', path, () => stat(path));
    if (stats.isFile()) {
      const content = { [Symbol.asyncIterator]: () => readListed(path, stats.size) };
      files.push({ path, relativePath, size: stats.size, content });
      return;
    }
    if (!stats.isDirectory()) {
      throw new StowageError('IO_ERROR', `cannot read ${escapeText(path)}: it is not a regular file`);
    }
    const children = await withFileErrors('read', path, () =>
      readdir(path, { withFileTypes: true, encoding: 'buffer' }),
    );
    for (const child of children.sort((a, b) => Buffer.compare(a.name, b.name))) {
      const name = decodeUtf8(child.name);
      const childPath = join(path, name ?? child.name.toString());
      if (name === undefined) {
        throw new StowageError('INVALID_TEXT', `the name of ${escapeText(childPath)} is not UTF-8`);
      }
      if (child.isFile() || child.isDirectory()) {
        await visit(childPath, relativePath === '' ? name : `${relativePath}/${name}`);
      } else {
        options.onSkip?.(childPath, child.isSymbolicLink() ? 'a symbolic link' : 'not a regular file');
      }
    }
  }

  await visit(path, '');
  return files;
}

async function* readListed(path: string, listedSize: number): AsyncGenerator<Uint8Array> {
  const source = await openFileSource(path);
  try {
    if (source.size !== listedSize) {
      const message = `${escapeText(path)} had ${listedSize} bytes when it was listed and has ${source.size} now`;
      throw new StowageError('SOURCE_CHANGED', message);
    }
    yield* streamRange(source, 0, source.size);
  } finally {
    await source.close();
  }
}
