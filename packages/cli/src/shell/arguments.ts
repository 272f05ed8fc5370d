import { existsSync, readFileSync } from 'node:fs';

/**
 * Node replaces the bytes of an argument that are not UTF-8 with U+FFFD, so `stowage piece *` would not find a
 * file with a Latin-1 name. Linux keeps the original arguments, and this restores those that name a file.
 */
export async function restoreFileNames(args: readonly string[]): Promise<readonly string[]> {
  if (process.platform !== 'linux' || !args.some((arg) => arg.includes('\ufffd'))) return args;
  const { fromSystemPath } = await import('@x/primitives/node');
  const originals = readOriginalArguments().slice(-args.length);
  return args.map((arg, i) => {
    const original = originals[i];
    return original?.toString() === arg && existsSync(original) ? fromSystemPath(original) : arg;
  });
}

function readOriginalArguments(): Buffer[] {
  try {
    // Each argument ends in a zero byte.
    const parts = readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1);
    return parts.map((part) => Buffer.from(part, 'latin1'));
  } catch {
    return [];
  }
}
