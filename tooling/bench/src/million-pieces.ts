/** How `deal plan --split` grows with the length of a piece list. @module */
import { appendFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pieceCid } from '@x/data-segment';
import { randomData } from './data.ts';
import { measureMemory } from './memory.ts';
import type { Row } from './report.ts';

const BATCH = 10_000;

export async function* millionPieceRows(directory: string): AsyncGenerator<Row> {
  const list = join(directory, 'pieces');
  const plan = (): { memory: Row; seconds: number } => {
    const started = performance.now();
    const args = ['deal', 'plan', '--pieces', list, '--split', '32GiB', '--json'];
    const memory = measureMemory('memory of `deal plan --split`, 1,000,000 pieces', args, 1000);
    return { memory, seconds: (performance.now() - started) / 1000 };
  };

  await appendPieces(list, 250_000);
  const quarter = plan();
  await appendPieces(list, 750_000);
  const whole = plan();
  await rm(list);

  const ratio = whole.seconds / quarter.seconds;
  yield {
    work: 'time of `deal plan --split`, 1,000,000 pieces',
    ours: `${whole.seconds.toFixed(1)} s`,
    peer: `${quarter.seconds.toFixed(1)} s (itself, 250,000 pieces)`,
    ratio: `${ratio.toFixed(1)}× as long`,
    // Linear growth is 4, and quadratic 16.
    target: 'under 6×',
    result: ratio < 6 ? 'met' : 'missed',
  };
  yield whole.memory;
}

/** Sizes run from 256 bytes to 8 MiB, so both bytes and slots fill up. */
async function appendPieces(list: string, count: number): Promise<void> {
  for (let done = 0; done < count; done += BATCH) {
    const roots = randomData(32 * BATCH);
    const lines = Array.from({ length: BATCH }, (_, i) => {
      const [root, size] = [roots.subarray(32 * i, 32 * i + 32).fill(1, 31), 2 ** (8 + (i % 16))];
      return `${pieceCid({ root, size, payloadSize: (size / 128) * 100 })}\n`;
    });
    await appendFile(list, lines.join(''));
  }
}
