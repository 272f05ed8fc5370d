/** Two Web Workers against one. @module */
import { deepStrictEqual } from 'node:assert';
import { computePiece, pieceCid } from '@x/data-segment';
import { build } from 'esbuild';
import { reportFromChromium } from '../../../testing/src/chromium.ts';
import { MiB } from '../data.ts';
import type { Row } from '../report.ts';
import { rateRow, skippedRow } from './processes.ts';

const SIZE = 256 * MiB;

/** Each turn makes its own pool, so starting the workers counts. */
const PAGE = `
  import { computePiece, pieceCid } from '@x/data-segment';
  import { createPiecePool } from '@x/data-segment/web';

  const part = crypto.getRandomValues(new Uint8Array(65521));
  const bytes = new Uint8Array(${SIZE});
  for (let at = 0; at < bytes.length; at += part.length) bytes.set(part.subarray(0, bytes.length - at), at);
  const [cids, seconds] = [new Set(), [[], []]];
  for (const threads of [1, 2, 1, 2, 1, 2]) {
    const [pool, start] = [createPiecePool({ threads }), performance.now()];
    cids.add(pieceCid(await computePiece(bytes, { pool })).toString());
    seconds[threads - 1].push((performance.now() - start) / 1000);
    await pool.close();
  }
  const [one, two] = seconds.map((times) => times.sort((a, b) => a - b)[1]);
  fetch('/report', { method: 'POST', body: JSON.stringify({ one, two, cids: [...cids], part: [...part] }) });`;

interface PageReport {
  readonly error?: string;
  readonly one: number;
  readonly two: number;
  readonly cids: string[];
  /** The random bytes that the payload repeats. */
  readonly part: number[];
}

export async function chromiumRow(): Promise<Row> {
  const [work, target] = ['Chromium, two workers, 256 MiB', 1.7];
  const stdin = { contents: PAGE, resolveDir: import.meta.dirname };
  const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false });
  let report: PageReport;
  try {
    report = (await reportFromChromium(outputFiles[0]?.contents ?? '')) as PageReport;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    return skippedRow(work, target, 'Chromium is not installed');
  }
  if (report.error !== undefined) throw new Error(report.error);
  const piece = await computePiece(Buffer.alloc(SIZE, Uint8Array.from(report.part)));
  deepStrictEqual(report.cids, [pieceCid(piece).toString()]);
  return rateRow(work, SIZE / report.two, SIZE / report.one, 'one worker', target);
}
