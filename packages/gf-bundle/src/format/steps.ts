/** Long work on an index is written as a generator that pauses now and then, so that callers can cancel it. @module */
import { yieldToEventLoop } from '@x/primitives';

export type Steps<Result> = Generator<void, Result, void>;

/** How many entries to handle between pauses. */
export const STEP_LENGTH = 1024;

export function* forEachInSteps<T>(
  items: readonly T[],
  visit: (item: T, index: number) => void,
): Steps<void> {
  for (let index = 0; index < items.length; index++) {
    visit(items[index] as T, index);
    if (index % STEP_LENGTH === STEP_LENGTH - 1) yield;
  }
}

export function runAtOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function runCancellably<Result>(
  steps: Steps<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await yieldToEventLoop(signal);
  }
}
