/** The check that an output never takes the place of an input. @module */
import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { escapeText, StowageError } from '../error.ts';
import { toSystemPath } from './file-names.ts';

/** The option of the writers that protects what the caller reads. */
export interface InputsOption {
  /**
   * Files that are never replaced, even with `overwrite`. A folder stands for all the files in it. The list is
   * read again before anything is replaced, so you may add to it while the writer runs.
   */
  readonly inputs?: readonly string[] | undefined;
}

/** @throws {StowageError} `INVALID_ARGUMENT` if one of the `outputs` exists, and is an input or lies in one. */
export function refuseInputs(outputs: readonly string[], inputs: readonly string[] = []): void {
  if (outputs.length === 0 || inputs.length === 0) return;
  const protectedPaths = new Set(inputs.flatMap((input) => [locate(input), realPathIfAny(input)]));
  for (const output of outputs) {
    for (let path = locate(output); path !== undefined && path !== dirname(path); path = dirname(path)) {
      if (protectedPaths.has(path)) throw inputIsOutput(output);
    }
  }
}

/** Like {@link refuseInputs} for files in a directory. It looks only in the folders that exist, which most do not. */
export function refuseInputsIn(
  directory: string,
  names: readonly string[],
  inputs: readonly string[] = [],
): void {
  if (inputs.length === 0) return;
  const folders = new Map<string, boolean>();
  const reachable = names.filter((name) => {
    const folder = dirname(name);
    const exists = folders.get(folder) ?? existsSync(toSystemPath(join(directory, folder)));
    folders.set(folder, exists);
    return exists;
  });
  refuseInputs(
    reachable.map((name) => join(directory, name)),
    inputs,
  );
}

export function inputIsOutput(path: string): StowageError {
  return new StowageError('INVALID_ARGUMENT', `${escapeText(path)} is both an input and the output`);
}

/** The real path of `path`, except that a link at its end is not followed. */
export function locate(path: string): string | undefined {
  if (path === '') return undefined;
  try {
    // Most outputs do not exist yet, and an exception for each would take longer than writing a small file.
    const stats = lstatSync(toSystemPath(join(dirname(path), basename(path))), { throwIfNoEntry: false });
    if (stats === undefined) return undefined;
    return stats.isSymbolicLink()
      ? join(realpathSync.native(dirname(path)), basename(path))
      : realPathIfAny(path);
  } catch {
    return undefined;
  }
}

export function realPathIfAny(path: string): string | undefined {
  try {
    return realpathSync.native(toSystemPath(path));
  } catch {
    return undefined;
  }
}
