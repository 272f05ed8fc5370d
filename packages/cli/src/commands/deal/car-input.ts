/** What the commands that pack a folder take as its content: paths, or one pipe with a name. @module */
import { type FoundItem, listFolder, listTree } from '@x/car-deal/node';
import { checkPaths } from '@x/primitives';
import type { FoundFile } from '@x/primitives/node';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { isStream, statInput } from '../../shell/input.ts';
import { type InputOptions, listInputs, listingOptions } from '../../shell/input-files.ts';
import type { TreeFlags } from './tree-flags.ts';

export interface CarInput {
  /** Everything to store, for the writers. */
  readonly items: readonly FoundItem[];
  /** The same without folders and links. */
  readonly files: readonly Extract<FoundItem, { size: number }>[];
}

export async function listCarInput(
  context: Context,
  paths: readonly string[],
  flags: TreeFlags & InputOptions,
): Promise<CarInput> {
  const { name, preserve, profile } = flags;
  if (name !== undefined) {
    const files = [await savePipe(context, paths, name, flags)];
    return { items: files, files };
  }
  for (const path of paths) {
    if (await isStream(path))
      throw usageError(`--car stores names, and ${path} is a stream; give it one with --name`);
  }
  const options = await listingOptions(context, flags);
  // The profile keeps links and empty folders too, as Kubo does.
  const items = await (preserve || profile
    ? listTree(paths, { ...options, preserve })
    : listFolder(paths, options));
  return { items, files: items.filter((item) => 'content' in item) };
}

/** A deal's layout follows from the sizes of its files, so the pipe is read into a scratch file first. */
async function savePipe(
  context: Context,
  paths: readonly string[],
  name: string,
  { preserve }: TreeFlags,
): Promise<FoundFile> {
  if (paths.length > 1) throw usageError('--name is for one pipe or file, without other paths');
  if (preserve) throw usageError('a pipe has no mode or time to keep; give either --name or --preserve');
  // A pipe cannot be read again, so a bad name is refused first.
  checkPaths([name]);
  const [path] = paths as [string];
  if ((await statInput(path))?.isDirectory())
    throw usageError(`--name is for one pipe or file, and ${path} is a folder`);
  const [file] = await listInputs(context, paths, { nameRules: 'any' });
  if (file?.size) return { ...file, name };
  throw usageError(
    `${path === '-' ? 'stdin' : path} is empty, so the command that writes it may have failed`,
  );
}
