/**
 * Thousands of requests leave a lot of garbage, and on a machine with much memory V8 lets its heap grow to several
 * times what is in use before it collects. This keeps the memory of a long transfer close to what it needs.
 */
export function collectGarbageSooner(): Promise<void> {
  return setV8Flag('--heap-growing-percent=15');
}

/**
 * A long list of files makes V8 grow its space for new objects to 32 MB or more, although the work that
 * follows is no faster for it. This keeps that space at its present size, until a worker thread starts
 * and V8 resets the flag.
 */
export function freezeYoungGeneration(): Promise<void> {
  return setV8Flag('--semi-space-growth-factor=1');
}

async function setV8Flag(flag: string): Promise<void> {
  try {
    (await import('node:v8')).setFlagsFromString(flag);
  } catch {
    // Another engine has no such flag, and works without it.
  }
}
