/** Turns a flat list of names into nested directories, and refuses names that could not be restored. @module */
import { checkLimit, checkPaths, describeValue, StowageError, yieldToEventLoop } from '@x/primitives';
import type { Attributes } from './attributes.ts';

export interface SizedFile {
  readonly name: string;
  readonly size: number;
  readonly attributes?: Attributes | undefined;
}

/** A folder to store. Only an empty one, or one with attributes, needs this. The top folder has the empty name. */
export interface SubfolderItem {
  readonly type: 'folder';
  readonly name: string;
  readonly attributes?: Attributes | undefined;
}

/** A symbolic link to store. */
export interface SymlinkItem {
  readonly type: 'symlink';
  readonly name: string;
  /** The path that it points to. It is stored as it is, and never followed. */
  readonly target: string;
  readonly attributes?: Attributes | undefined;
}

export type TreeItem = SizedFile | SubfolderItem | SymlinkItem;

export interface Directory {
  /** Maps each name to a subdirectory, or to the position of a file or link in the list of items. */
  readonly children: Map<string, Directory | number>;
  /** Present if the list has an item for the directory itself. */
  item: SubfolderItem | undefined;
}

const MAX_DEPTH = 1024;

export function isFile(item: TreeItem): item is SizedFile {
  return 'size' in item;
}

/** @throws {StowageError} `UNSAFE_NAME`, `DUPLICATE_NAME` or `LIMIT_EXCEEDED`. */
export async function nestItems(
  items: readonly TreeItem[],
  signal: AbortSignal | undefined,
): Promise<Directory> {
  const root = newDirectory();
  for (const [position, item] of items.entries()) {
    const { name } = item;
    if (!isFile(item) && item.type === 'folder') {
      const directory = name === '' ? root : enter(root, splitName(name), name);
      if (directory.item !== undefined) throw duplicateName('folders', name);
      directory.item = item;
    } else {
      const parts = splitName(name);
      const last = parts.pop() as string;
      const { children } = enter(root, parts, name);
      const known = children.get(last);
      if (known !== undefined)
        throw typeof known === 'number' ? duplicateName('files', name) : nameClash(name);
      children.set(last, position);
    }
    await yieldToEventLoop(signal);
  }
  return root;
}

function newDirectory(): Directory {
  return { children: new Map(), item: undefined };
}

/** The directory at `parts`, which is created if need be. */
function enter(root: Directory, parts: readonly string[], name: string): Directory {
  let directory = root;
  for (const part of parts) {
    let child = directory.children.get(part);
    if (typeof child === 'number') throw nameClash(name);
    if (child === undefined) {
      child = newDirectory();
      directory.children.set(part, child);
    }
    directory = child;
  }
  return directory;
}

function duplicateName(kind: string, name: string): StowageError {
  const message = `two ${kind} are named ${describeValue(name)}`;
  return new StowageError('DUPLICATE_NAME', message, { details: { name } });
}

function nameClash(name: string): StowageError {
  const message = `${describeValue(name)} clashes with another name: one path would be both a file and a folder`;
  return new StowageError('UNSAFE_NAME', message, { details: { reason: 'file-directory', name } });
}

function splitName(name: string): string[] {
  // UTF-8 cannot hold a lone surrogate, and @ipld/dag-pb drops a leading byte-order mark when it reads.
  if (/\p{Cs}|(^|\/)\ufeff/u.test(name)) {
    const message = `${describeValue(name)} would not read back as the same name: it has a lone surrogate or a leading byte-order mark`;
    throw new StowageError('UNSAFE_NAME', message, { details: { reason: 'control', name } });
  }
  // The same rules as for restoring, so that whatever is stored can be restored.
  checkPaths([name]);
  const parts = name.split('/');
  checkLimit('the depth of a path', parts.length, MAX_DEPTH);
  return parts;
}
