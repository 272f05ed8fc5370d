/** Hashing the inputs of `piece` and of the `deal` commands. @module */
import { computePiece, type ExactPiece, type HashOptions } from '@x/data-segment';
import { computeFilePieces, createPiecePool } from '@x/data-segment/node';
import type { Backend } from '@x/primitives';
import { InvalidArgumentError, Option } from 'commander';
import type { Context } from '../shell/command.ts';
import { isStream, streamInput } from '../shell/input.ts';
import { parseInteger, parseSize } from '../shell/options.ts';

export interface HashFlags {
  readonly backend?: Backend | undefined;
  readonly threads?: number;
}

export function threadsOption(byDefault = 'one for each core'): Option {
  const help = `the most threads to hash on (default: ${byDefault})`;
  return new Option('--threads <count>', help).argParser(parseInteger);
}

/** Returns the parser of a padded size, which is a power of two. */
export function paddedSizeParser(least: number, example: string): (text: string) => number {
  return (text) => {
    const size = parseSize(text);
    if (size >= least && 2 ** Math.round(Math.log2(size)) === size) return size;
    throw new InvalidArgumentError(`Expected a power of two from ${least} up, such as ${example}.`);
  };
}

/** The options for a library call that hashes pieces. The pool needs no closing: idle threads end with the process. */
export function hashOptions({ onProgress }: Context, { backend, threads }: HashFlags): HashOptions {
  return { backend, pool: createPiecePool({ threads }), onProgress };
}

/** Files are hashed together, so that small ones keep all threads busy too. Stdin and pipes follow, one by one. */
export async function hashInputs(names: readonly string[], options: HashOptions): Promise<ExactPiece[]> {
  const streams = new Set<string>();
  for (const name of names) if (await isStream(name)) streams.add(name);
  const files = names.filter((name) => !streams.has(name));
  const pieces = await computeFilePieces(files, options);
  for (const [place, name] of names.entries()) {
    if (!streams.has(name)) continue;
    pieces.splice(place, 0, await computePiece(streamInput(name), options));
  }
  return pieces;
}
