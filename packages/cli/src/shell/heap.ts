/**
 * Thousands of requests leave a lot of garbage, and on a machine with much memory V8 lets its heap grow to several
 * times what is in use before it collects. This keeps the memory of a long transfer close to what it needs.
 */
export async function collectGarbageSooner(): Promise<void> {
  try {
    (await import('node:v8')).setFlagsFromString('--heap-growing-percent=15');
  } catch {
    // Another engine has no such flag, and works without it.
  }
}
