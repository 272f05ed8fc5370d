/** Packing a folder with the output discarded, beside the commitment alone and beside Kubo. @module */
import { strictEqual } from 'node:assert';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { randomData, randomFile } from './data.ts';
import { execute, rateRow, skippedRow, stowage, timeInTurns } from './piece/processes.ts';
import type { Row } from './report.ts';
import { createKubo, kuboVersion } from './serving/servers.ts';

const FILE_COUNT = 704;
const FILE_SIZE = 3_000_000;
const SIZE = FILE_COUNT * FILE_SIZE;
const PACK_FOLDER = fileURLToPath(new URL('pack-folder.js', import.meta.url));

/** Each side is a whole process. `directory` must be empty. */
export async function* packingRows(directory: string): AsyncGenerator<Row> {
  const folder = join(directory, 'files');
  mkdirSync(folder);
  for (let i = 0; i < FILE_COUNT; i++)
    writeFileSync(join(folder, `${i}`), randomData(FILE_SIZE), { flush: true });
  const file = await randomFile(directory, SIZE);
  const work = `\`writeFolder\` of ${FILE_COUNT} files of 3 MB, output discarded`;
  const pack = (): string => execute(process.execPath, [PACK_FOLDER, folder]).trim();

  const seconds = timeInTurns({ pack, piece: () => stowage(['piece', file]) });
  rmSync(file);
  yield {
    work,
    ours: `${seconds.pack.toFixed(2)} s`,
    peer: `${seconds.piece.toFixed(2)} s (\`piece\`)`,
    ratio: `${(seconds.pack / seconds.piece).toFixed(2)}× as long`,
    target: 'at most 1.7×',
    result: seconds.pack <= 1.7 * seconds.piece ? 'met' : 'missed',
  };

  const version = kuboVersion();
  if (version === undefined) return yield skippedRow(work, 1, 'Kubo is not installed');
  const kubo = createKubo(join(directory, 'kubo'));
  // With these settings, Kubo cuts files as we do.
  const add = (): string =>
    kubo(['add', '--only-hash', '-rQ', '--cid-version=1', '--chunker=size-1048576', folder]);
  const root = add();
  const beside = timeInTurns({ pack: () => strictEqual(pack(), root), add });
  yield rateRow(work, SIZE / beside.pack, SIZE / beside.add, `\`ipfs add --only-hash\`, Kubo ${version}`, 1);
}
