/** The progress line. @module */
import { escapeText, type Progress } from '@x/primitives';
import { formatSize } from './format.ts';

const REDRAW_INTERVAL = 150;
/** A rate is shown once it has been measured for this long. */
const SETTLING_TIME = 1000;
const ERASE_LINE = '\r\x1b[K';

/** Describes a step, such as `hashing  40%  400 MiB of 1 GiB  200 MiB/s  3 s left`. */
export function formatProgress(
  activity: string,
  { done, total }: Progress,
  perSecond: number | undefined,
  unit = 'bytes',
): string {
  const amount = (value: number): string =>
    unit === 'bytes' ? formatSize(value) : value.toLocaleString('en-US');
  const parts = [activity];
  if (total) parts.push(`${Math.min(100, Math.floor((100 * done) / total))}%`);
  parts.push(`${amount(done)}${total ? ` of ${amount(total)}` : ''}${unit === 'bytes' ? '' : ` ${unit}`}`);
  if (perSecond) parts.push(`${amount(unit === 'bytes' ? perSecond : Number(perSecond.toPrecision(2)))}/s`);
  if (perSecond && total && done < total) parts.push(`${formatDuration((total - done) / perSecond)} left`);
  return parts.join('  ');
}

function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** One self-erasing line on a terminal's stderr. Quick work shows nothing. */
export class ProgressLine {
  #lastDrawn = performance.now();
  #visible = false;

  /** Returns the `onProgress` callback for one step of the work. */
  step(activity: string, unit?: string): (progress: Progress) => void {
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') return () => {};
    let first: { time: number; done: number } | undefined;
    let last: Progress = { done: 0 };
    return (progress) => {
      const now = performance.now();
      // A count that starts again is a new pass, with a rate of its own.
      if (first === undefined || progress.done < last.done || progress.total !== last.total)
        first = { time: now, done: progress.done };
      last = progress;
      if (now - this.#lastDrawn < REDRAW_INTERVAL) return;
      const elapsed = now - first.time;
      const perSecond = elapsed < SETTLING_TIME ? undefined : (1000 * (progress.done - first.done)) / elapsed;
      this.#draw(formatProgress(escapeText(activity), progress, perSecond, unit));
    };
  }

  clear(): void {
    if (this.#visible) process.stderr.write(ERASE_LINE);
    this.#visible = false;
  }

  #draw(line: string): void {
    // A line that wraps cannot be erased.
    process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.#lastDrawn = performance.now();
    this.#visible = true;
  }
}

/** There is one terminal, so there is one line. Whatever else prints on stderr clears it first. */
export const progressLine: ProgressLine = new ProgressLine();
