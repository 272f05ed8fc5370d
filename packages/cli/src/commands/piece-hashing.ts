/** Hashing the inputs of `piece` and of the `deal` commands. It loads only what hashing needs, so that it starts soon. @module */
import type { ExactPiece, HashOptions } from '@x/data-segment';
import { computeFilePieces, createPiecePool } from '@x/data-segment/node';
import type { Backend } from '@x/primitives';
import { Option } from 'commander';
import type { Context } from '../shell/command.ts';
import { isStream, streamInput } from '../shell/input.ts';
import { parseInteger } from '../shell/options.ts';

export interface HashFlags {
  readonly backend?: Backend | undefined;
  readonly threads?: number;
}

export function threadsOption(): Option {
  return new Option(
    '--threads <count>',
    'the most threads to hash on (default: one for each core)',
  ).argParser(parseInteger);
}

/** The options for a library call that hashes pieces. The pool needs no closing: idle threads end with the process. */
export function hashOptions({ onProgress }: Context, { backend, threads }: HashFlags): HashOptions {
  return { backend, pool: createPiecePool({ threads }), onProgress };
}

export async function hashInput(context: Context, argument: string, flags: HashFlags): Promise<ExactPiece> {
  return (await hashInputs([argument], hashOptions(context, flags)))[0] as ExactPiece;
}

/** Files are hashed together, so that small ones keep all threads busy too. Stdin and pipes follow, one by one. */
export async function hashInputs(names: readonly string[], options: HashOptions): Promise<ExactPiece[]> {
  const streams = new Set<string>();
  for (const name of names) if (await isStream(name)) streams.add(name);
  const files = names.filter((name) => !streams.has(name));
  const filePieces = (await computeFilePieces(files, options)).reverse();
  const pieces: ExactPiece[] = [];
  for (const name of names) {
    pieces.push(streams.has(name) ? await hashStream(name, options) : (filePieces.pop() as ExactPiece));
  }
  return pieces;
}

async function hashStream(name: string, options: HashOptions): Promise<ExactPiece> {
  return (await import('@x/data-segment')).computePiece(streamInput(name), options);
}
