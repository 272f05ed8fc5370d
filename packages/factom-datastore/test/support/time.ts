import { setImmediate } from 'node:timers/promises';
import { vi } from 'vitest';

/** Runs work that does no real I/O, and skips each of its pauses. */
export async function inSimulatedTime(work) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  try {
    let isOver = false;
    const result = work().finally(() => {
      isOver = true;
    });
    result.catch(() => {});
    for (await setImmediate(); !isOver; await setImmediate()) vi.advanceTimersByTime(100);
    return await result;
  } finally {
    vi.useRealTimers();
  }
}
