/** Settings of V8's garbage collector for long commands. @module */
import { setFlagsFromString } from 'node:v8';

/** Once a flag has changed, V8 refuses all cached code, even Node's own. So the change waits until the start is over. */
const START_MILLISECONDS = 100;

let isAllowed = false;

/** The settings are for the whole process, so they take effect only after this call. */
export function allowHeapSettings(): void {
  isAllowed = true;
}

/**
 * Thousands of requests leave a lot of garbage, and on a machine with much memory V8 lets its heap grow to several
 * times what is in use before it collects. This keeps the memory of a long transfer close to what it needs.
 * @param percent how far the heap may grow between full collections. Less saves memory and costs time.
 */
export function collectGarbageSooner(percent = 15): void {
  setV8Flag(`--heap-growing-percent=${percent}`);
}

/**
 * A long list of files makes V8 grow its space for new objects to 32 MB or more, although the work that
 * follows is no faster for it. This keeps that space at the size that it has soon after the start.
 */
export function freezeYoungGeneration(): void {
  const flag = '--semi-space-growth-factor=1';
  setV8Flag(flag);
  // Starting a worker thread resets the flag.
  if (isAllowed) process.on('worker', (worker) => worker.once('online', () => setV8Flag(flag)));
}

function setV8Flag(flag: string): void {
  if (!isAllowed) return;
  setTimeout(() => {
    try {
      setFlagsFromString(flag);
    } catch {
      // Another engine has no such flag, and works without it.
    }
  }, START_MILLISECONDS).unref();
}
