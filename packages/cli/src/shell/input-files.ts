/** The one way in which commands turn their path arguments into files. @module */
import { type ExcludeOptions, type FoundFile, type ListFilesOptions, listFiles } from '@x/primitives/node';
import type { Command } from 'commander';
import type { Context } from './command.ts';
import { isStream, seekablePath } from './input.ts';
import { collect } from './options.ts';

export type ExcludeFlags = ExcludeOptions;

/** The lister's options. Stdout and stderr always count as `outputs`. */
export interface InputOptions
  extends ExcludeFlags,
    Pick<ListFilesOptions, 'outputs' | 'nameRules' | 'naming'> {
  /** Overrides the command's own `naming`. */
  readonly keepFolders?: boolean | undefined;
}

export interface InputFile extends FoundFile {
  /** What to call it in reports: its path, or `-` for stdin. */
  readonly name: string;
  /** The name that the lister gave it. It is empty for stdin or a pipe. */
  readonly storedName: string;
}

/** Adds `--exclude` and `--exclude-from`. Every command that takes folders has them. */
export function withExcludes(command: Command): Command {
  return command
    .option(
      '--exclude <pattern>',
      'leave out a path, or what a .gitignore pattern matches; may be repeated',
      collect,
    )
    .option(
      '--exclude-from <file>',
      'leave out what the patterns in a file match, such as .gitignore',
      collect,
    );
}

/** Adds `--keep-folders`, for a command that by default stores names without the folders above its paths. */
export function withKeepFolders(command: Command): Command {
  return command.option('--keep-folders', 'with several paths, keep the folders above them in the names');
}

/** The advice that follows a kind of warning, if the command has the flag. */
const ADVICE: Readonly<Record<string, readonly [flag: string, effect: string]>> = {
  'likely-secret': ['--exclude', 'to leave something out'],
  'lost-mode': ['--preserve', 'to keep them'],
  'empty-folder': ['--preserve', 'to store them'],
  'dropped-folder': ['--keep-folders', 'to keep them'],
};

/** The options for a library call that lists files itself. Its warnings go to stderr. */
export async function listingOptions(context: Context, options: InputOptions): Promise<ListFilesOptions> {
  const { exclude, excludeFrom = [], outputs = [], nameRules } = options;
  const showCount = context.progress('listing', 'files');
  return {
    exclude,
    excludeFrom: await Promise.all(excludeFrom.map(seekablePath)),
    nameRules,
    naming: options.keepFolders ? 'keep-folders' : options.naming,
    // The shell may have redirected stdout or stderr to a file inside an input.
    outputs: [...outputs.filter((path) => path !== '-'), '/dev/stdout', '/dev/stderr'],
    // A short list is done at once, and its count would only flicker.
    onFound: (done) => done % 1000 === 0 && showCount({ done }),
    onSkip: (path, reason) => context.warn(`skipped ${path}: ${reason}`),
    onWarning({ kind, message }) {
      const advice = ADVICE[kind];
      context.warn(advice && context.hasFlag(advice[0]) ? `${message}; use ${advice.join(' ')}` : message);
    },
  };
}

/** Lists the files that `paths` name, in order. Stdin and pipes are saved to scratch files, so that all can be read twice. */
export async function listInputs(
  context: Context,
  paths: readonly string[],
  options: InputOptions = {},
): Promise<InputFile[]> {
  const inputs: InputFile[] = [];
  const onDisk: number[] = [];
  for (const [rootIndex, argument] of paths.entries()) {
    if (await isStream(argument)) {
      const [saved] = await listFiles(await seekablePath(argument));
      inputs.push({ ...(saved as FoundFile), rootIndex, name: argument, storedName: '' });
    } else {
      onDisk.push(rootIndex);
    }
  }
  const roots = onDisk.map((index) => paths[index] as string);
  for (const file of await listFiles(roots, await listingOptions(context, options))) {
    inputs.push(
      Object.assign(file, {
        rootIndex: onDisk[file.rootIndex] as number,
        name: file.path,
        storedName: file.name,
      }),
    );
  }
  return inputs.sort((a, b) => a.rootIndex - b.rootIndex);
}
