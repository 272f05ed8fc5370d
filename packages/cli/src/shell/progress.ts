import type { Progress } from '@x/primitives';
import { formatSize } from './format.ts';

const INTERVAL = 150;
const ERASE_LINE = '\r\x1b[K';

/** One self-erasing line on a terminal's stderr. Quick work shows nothing. */
export class ProgressLine {
  #lastDrawn = performance.now();
  #visible = false;

  show({ done, total }: Progress): void {
    if (!process.stderr.isTTY || performance.now() - this.#lastDrawn < INTERVAL) return;
    const share = total ? `${Math.floor((100 * done) / total)}%` : formatSize(done);
    process.stderr.write(`${ERASE_LINE}working: ${share}`);
    this.#lastDrawn = performance.now();
    this.#visible = true;
  }

  clear(): void {
    if (this.#visible) process.stderr.write(ERASE_LINE);
    this.#visible = false;
  }
}
