/** How fast the files of a deal are read back, verified. @module */
import { deepStrictEqual } from 'node:assert';
import { createHash } from 'node:crypto';
import { type FileVisitor, openFolder, writeFolder } from '@x/car-deal';
import { createPiecePool } from '@x/data-segment/node';
import { withFileSource, writeFileAtomic } from '@x/primitives/node';
import { randomData } from './data.ts';
import type { Row } from './report.ts';
import { compareSpeed } from './speed.ts';

const FILE_COUNT = 330;
const FILE_SIZE = 3_000_000;

/** @param deal where to write the deal. */
export async function readingRow(deal: string): Promise<Row> {
  const pool = createPiecePool();
  const contents = Array.from({ length: FILE_COUNT }, () => randomData(FILE_SIZE));
  const files = contents.map((content, i) => ({ name: `image-${1000 + i}.jpg`, content }));
  await writeFileAtomic(deal, (sink) => writeFolder(files, sink, { pool, reuseBuffers: true }), {
    sync: false,
  });
  const hashAll = (): string[] =>
    contents.map((content) => createHash('sha256').update(content).digest('hex'));

  function readAll(visit: FileVisitor): Promise<void> {
    return withFileSource(deal, async (source) => {
      const folder = await openFolder(source, { pool });
      await folder.readFiles(await folder.list(), visit, { reuseBuffers: true });
    });
  }

  async function check(): Promise<void> {
    const digests: string[] = [];
    await readAll(async (_, copyTo) => {
      const hash = createHash('sha256');
      await copyTo((chunk) => void hash.update(chunk));
      digests.push(hash.digest('hex'));
    });
    deepStrictEqual(digests, hashAll());
  }

  const bytes = FILE_COUNT * FILE_SIZE;
  return compareSpeed({
    work: `\`readFiles\`, ${FILE_COUNT} files of 3 MB, output discarded`,
    ours: { bytes, run: () => readAll((_, copyTo) => copyTo(() => {})) },
    peer: { name: "one core's SHA-256", bytes, run: hashAll },
    target: 1.25,
    check,
  }).finally(() => pool.close());
}
