/** Checks what a writer is given, and plans its tree. @module */
import {
  type AbortOptions,
  bufferResponse,
  checkChoice,
  checkInteger,
  describeValue,
  encodeUtf8,
  type InputFile,
  StowageError,
  sizeOf,
  toInputFile,
} from '@x/primitives';
import { type Attributes, checkAttributes, isLinkTarget, MAX_TARGET_SIZE } from '../../format/attributes.ts';
import { isFile, type SubfolderItem, type SymlinkItem } from '../../format/nest-items.ts';
import { type Profile, planTree, type TreePlan } from '../../format/tree-plan.ts';
import type { SizedContent } from './leaves.ts';

/** A file to pack. Its `size` is needed only for a stream that has none of its own. */
export interface FolderFile extends InputFile {
  /** Its mode and time, if they are to be stored. */
  readonly attributes?: Attributes | undefined;
}

/** Anything that a stored folder can hold. */
export type FolderItem = FolderFile | File | SubfolderItem | SymlinkItem;

/** The option that decides how a folder becomes blocks. */
export interface ProfileOption {
  /** Gives the CIDs that Kubo gives with this profile. Default: those of ipfs-car. */
  readonly profile?: Profile | undefined;
}

export interface PlannedInput {
  /** Without the folders and links, and in the order of their leaves. */
  readonly files: SizedContent[];
  readonly tree: TreePlan;
}

const PROFILES: readonly Profile[] = ['unixfs-v1-2025'];

/** Sorts the items by name, so that neither the deals nor the order of reading depend on how they were listed. */
export async function planInput(
  given: Iterable<FolderItem>,
  options: ProfileOption & AbortOptions,
): Promise<PlannedInput> {
  const { profile, signal } = options;
  if (profile !== undefined) checkChoice('profile', profile, PROFILES);
  const items: (SizedContent | SubfolderItem | SymlinkItem)[] = [];
  for (const each of given) {
    const item = toInputFile(each) as Exclude<FolderItem, File>;
    if (typeof item?.name !== 'string') throw notAFile(item);
    if (item.attributes) checkAttributes(item.attributes);
    if (!('content' in item) || item.content === undefined) items.push(toFolderOrLink(item));
    else items.push(item.size === undefined ? await withSize(item, signal) : (item as SizedContent));
  }
  items.sort((a, b) => (a.name < b.name ? -1 : 1));
  const files = items.filter((item): item is SizedContent => isFile(item));
  for (const { size } of files) checkInteger("a file's size", size);
  return { files, tree: await planTree(items, signal, profile) };
}

async function withSize(file: FolderFile, signal: AbortSignal | undefined): Promise<SizedContent> {
  const { name, attributes } = file;
  const content = await bufferResponse(file.content, { signal });
  // Some streams, such as the entries of node-tar, state their length.
  const size: number | undefined = sizeOf(content) ?? Object(content).size;
  if (size !== undefined) return { name, content, size, attributes };
  const message = `${describeValue(name)} is a stream, so give its length as { name, content, size }`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

function toFolderOrLink(item: Exclude<FolderItem, File>): SubfolderItem | SymlinkItem {
  const { name, attributes } = item;
  if (!('type' in item)) throw notAFile(item);
  if (item.type === 'folder') return { type: 'folder', name, attributes };
  if (item.type !== 'symlink') throw notAFile(item);
  const { target } = item;
  if (typeof target === 'string' && isLinkTarget(encodeUtf8(target, "a link's target"))) {
    return { type: 'symlink', name, target, attributes };
  }
  const message = `the link ${describeValue(name)} needs a target of 1 to ${MAX_TARGET_SIZE} bytes, none of them zero, got ${describeValue(target)}`;
  throw new StowageError('INVALID_ARGUMENT', message, { details: { name } });
}

function notAFile(value: unknown): StowageError {
  return new StowageError(
    'INVALID_ARGUMENT',
    `each file must be { name, content }, got ${describeValue(value)}`,
  );
}
