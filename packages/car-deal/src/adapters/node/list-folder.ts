/** Files on disk, with the names that they get in a deal. @module */
import { lstatSync, readlinkSync, statSync } from 'node:fs';
import { decodeUtf8, escapeText, StowageError, yieldToEventLoop } from '@x/primitives';
import {
  type FolderOrLink,
  type FoundFile,
  type ListFilesOptions,
  listFiles,
  toSystemPath,
  withFileErrors,
} from '@x/primitives/node';
import { type Attributes, MODE_BITS } from '../../format/attributes.ts';
import type { SubfolderItem, SymlinkItem } from '../../format/nest-items.ts';

/** Options of {@link listTree}. */
export interface ListTreeOptions extends ListFilesOptions {
  /** Gives each item its mode and time as `attributes`, which the writers then store. */
  readonly preserve?: boolean | undefined;
}

/** A file, folder or link on disk. The writers take a list of these. */
export type FoundItem = (Pick<FoundFile, 'name' | 'size' | 'content'> | SubfolderItem | SymlinkItem) & {
  readonly path: string;
  readonly attributes?: Attributes | undefined;
};

const SECOND = 1_000_000_000n;

/**
 * Lists files and folders for `writeFolder`. Names start below the deepest folder that holds all the
 * paths: `photos` alone gives `cat.jpg`, and with `notes.txt` beside it, `photos/cat.jpg`.
 * @throws {StowageError} `UNSAFE_NAME`, with every such name in `details.names`; `FILE_NOT_FOUND`.
 * @example
 * ```js
 * import { mkdirSync, writeFileSync } from 'node:fs';
 * import { listFolder } from '@x/car-deal/node';
 *
 * mkdirSync('site');
 * for (const name of ['index.html', 'build.log']) writeFileSync(`site/${name}`, 'text');
 * const files = await listFolder('site', { exclude: ['*.log'] });
 * console.log(files.map(({ name }) => name).join()); // index.html
 * ```
 */
export async function listFolder(
  paths: string | readonly string[],
  options: ListFilesOptions = {},
): Promise<FoundFile[]> {
  return distinct(
    paths,
    await listFiles(paths, { warnOfModes: true, ...options, nameRules: options.nameRules ?? 'safe' }),
  );
}

/**
 * Lists as {@link listFolder} does, and also gives every folder and symbolic link. No link is followed.
 * @throws {StowageError} as `listFolder` does, and `INVALID_TEXT` for a link whose target is not UTF-8.
 * @example
 * ```js
 * import { mkdirSync, symlinkSync } from 'node:fs';
 * import { listTree } from '@x/car-deal/node';
 *
 * mkdirSync('project/v2', { recursive: true });
 * symlinkSync('v2', 'project/current');
 * const items = await listTree('project', { preserve: true });
 * console.log(items.map(({ name }) => `/${name}`).join()); // /,/current,/v2
 * ```
 */
export async function listTree(
  paths: string | readonly string[],
  options: ListTreeOptions = {},
): Promise<FoundItem[]> {
  const { preserve, signal } = options;
  const others: FolderOrLink[] = [];
  const files = await listFolder(paths, {
    warnOfModes: !preserve,
    ...options,
    onFolderOrLink: (item) => others.push(item),
  });
  const items: FoundItem[] = [];
  // The lists are emptied on the way, so that a million files are not in memory twice.
  for (let found = files.pop() ?? others.pop(); found !== undefined; found = files.pop() ?? others.pop()) {
    await yieldToEventLoop(signal);
    items.push(await withFileErrors('read', found.path, () => toItem(found, preserve)));
  }
  return distinct(paths, items.reverse());
}

/** Paths that overlap list one name twice. */
function distinct<T extends { readonly name: string }>(paths: string | readonly string[], items: T[]): T[] {
  return [paths].flat().length === 1 ? items : [...new Map(items.map((item) => [item.name, item])).values()];
}

function toItem(found: FoundFile | FolderOrLink, preserve: boolean | undefined): FoundItem {
  const { name, path } = found;
  const attributes = preserve ? readAttributes(found) : undefined;
  if ('content' in found) return { name, path, size: found.size, content: found.content, attributes };
  if (found.type === 'folder') return { type: 'folder', name, path, attributes };
  const target = decodeUtf8(readlinkSync(toSystemPath(path), 'buffer'));
  if (target !== undefined) return { type: 'symlink', name, path, target, attributes };
  const message = `the link ${escapeText(path)} cannot be stored, because its target is not UTF-8; exclude it`;
  throw new StowageError('INVALID_TEXT', message, { details: { reason: 'not-utf8', name } });
}

function readAttributes({ path, relativePath }: FoundFile | FolderOrLink): Attributes {
  // A link that was itself listed stands for what it points to.
  const stats = (relativePath === '' ? statSync : lstatSync)(toSystemPath(path), { bigint: true });
  // BigInt's remainder is negative before 1970, but UnixFS counts nanoseconds forwards.
  const nanoseconds = ((stats.mtimeNs % SECOND) + SECOND) % SECOND;
  const mtime = { seconds: Number((stats.mtimeNs - nanoseconds) / SECOND), nanoseconds: Number(nanoseconds) };
  return { mode: Number(stats.mode) & MODE_BITS, mtime };
}
