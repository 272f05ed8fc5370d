/** Measures how soon a call stops, in ways that other programs on a busy machine do not change. @module */
import { coded } from '@x/testing';
import { expect } from 'vitest';

const LIMIT = 200;
const TICK = 10;

/**
 * Aborts `call` from a timer, as a user's program would, and expects it to end with `ABORTED` within 200 ms.
 * The wall clock depends on the machine's load, so two other things are counted: the CPU time used, which
 * catches work that goes on or keeps the timer from firing, and the ticks of a timer, which catch idle waiting.
 */
export async function expectPromptAbort(
  call: (options: { signal: AbortSignal }) => Promise<unknown>,
  after = TICK,
) {
  const controller = new AbortController();
  let ticks = 0;
  let before = process.cpuUsage();
  const timer = setInterval(() => {
    if (++ticks * TICK >= after) controller.abort();
    else before = process.cpuUsage();
  }, TICK);
  const outcome = await call({ signal: controller.signal }).then(
    () => 'it finished: give it more work, or make it yield',
    (error) => error,
  );
  const { user, system } = process.cpuUsage(before);
  clearInterval(timer);
  expect(outcome).toEqual(coded('ABORTED'));
  expect((user + system) / 1000, 'milliseconds of CPU time after the abort was due').toBeLessThan(LIMIT);
  expect(ticks * TICK - after, 'milliseconds of waiting after the abort').toBeLessThan(LIMIT);
}
