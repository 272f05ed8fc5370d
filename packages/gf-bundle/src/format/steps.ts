/** Long work on an index pauses now and then, so that callers can cancel it. @module */
import { type AbortOptions, yieldToEventLoop } from '@x/primitives';

/** How many entries to handle between pauses. */
export const STEP_LENGTH = 1024;

export async function forEachInSteps<T>(
  items: readonly T[],
  { signal }: AbortOptions,
  visit: (item: T) => void,
): Promise<void> {
  for (let start = 0; start < items.length; start += STEP_LENGTH) {
    for (const item of items.slice(start, start + STEP_LENGTH)) visit(item);
    await yieldToEventLoop(signal);
  }
}
