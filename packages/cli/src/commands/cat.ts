/** `cat`: one file of any source, or a range of it, to stdout. @module */
import { chunksOf, type Files } from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { usageError } from '../shell/exit.ts';
import { parseSize } from '../shell/options.ts';
import { copyToStdout } from '../shell/output.ts';
import { progressLine } from '../shell/progress.ts';
import { type SourceFlags, withSourceFlags, withSources } from './sources.ts';

interface CatFlags extends SourceFlags {
  readonly path?: string;
  readonly offset?: number;
  readonly length?: number;
}

export function define(command: Command): void {
  command
    .option('--path <name>', 'the file to print, if the source has several', onlyOnce)
    .option('--offset <bytes>', 'where to start (default: 0)', parseSize)
    .option('--length <bytes>', 'the most to print (default: all)', parseSize);
  runs(withSourceFlags(command), 'cat films.deal --path a.mp4 --length 1MiB', cat);
}

function onlyOnce(path: string, earlier: string | undefined): string {
  if (earlier === undefined) return path;
  throw usageError('cat prints one file, so give --path once');
}

function cat(context: Context, sources: string[], flags: CatFlags, command: Command): Promise<Report> {
  if (command.optsWithGlobals().json) throw usageError("--json and the file's bytes both need stdout");
  const { path, offset, length } = flags;
  return withSources(context, sources, flags, async (files) => {
    const name = path ?? (await findOnlyFile(files));
    progressLine.clear();
    await copyToStdout(chunksOf(files.read(name, { offset, length, reuseBuffers: true })));
    return { json: {}, text: () => [] };
  });
}

async function findOnlyFile(files: Files): Promise<string> {
  let found: string | undefined;
  for await (const { name, type } of files.list('', { recursive: true })) {
    if (type !== 'file') continue;
    if (found !== undefined)
      throw usageError('there are several files, so name one with --path; "stowage list" shows them');
    found = name;
  }
  if (found === undefined) throw usageError('there is no file in this source');
  return found;
}
