/** Turns files and folders into a flat list of files. The calls are synchronous, which is several times faster. @module */
import { lstatSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { checkChoice } from '../../checks.ts';
import { isLikelySecret } from '../../likely-secret.ts';
import { mediaTypeOf } from '../../media-type.ts';
import { type AbortOptions, yieldToEventLoop } from '../../work.ts';
import { isJournalFolder } from '../file-journal.ts';
import { decodeFileName, toSystemPath } from '../file-names.ts';
import { inputIsOutput, locate, realPathIfAny } from '../inputs.ts';
import { fileError, wrongKind } from '../io-error.ts';
import type { ExcludeMatcher } from './exclude-matcher.ts';
import {
  createMatcher,
  type ExcludeOptions,
  type ExcludeRule,
  pathBelow,
  patternFor,
  readExcludeRules,
  toList,
} from './excludes.ts';
import {
  checkName,
  Findings,
  isPrivateOrExecutable,
  type ListingWarning,
  type NameRules,
  type RefusedName,
} from './findings.ts';
import { ListedContent } from './listed-content.ts';
import { droppedFolder, type ListedPath, type Naming, namePrefixes } from './naming.ts';
import { describeOwnFile } from './own-files.ts';

/** A file on disk, and the way to read it. */
export interface ListedFile {
  readonly path: string;
  /** From the listed directory down, with `/` on every system. Empty when a file itself was listed. */
  readonly relativePath: string;
  readonly size: number;
  /** Holds the file open only while it is iterated, so that any number of files can be listed. */
  readonly content: AsyncIterable<Uint8Array>;
}

/** What {@link listFiles} gives for each file. It is an `InputFile`, so every writer takes it. */
export interface FoundFile extends ListedFile {
  /** The name to store it under, as the option `naming` decides. */
  readonly name: string;
  /** The media type of the name's extension, if that is known. */
  readonly contentType?: string | undefined;
  /** Which of the listed paths led to this file. */
  readonly rootIndex: number;
  readonly content: ListedContent;
}

/** A folder or a symbolic link that a listing has met. A folder that is listed alone has the empty name. */
export interface FolderOrLink extends Pick<FoundFile, 'path' | 'relativePath' | 'name' | 'rootIndex'> {
  readonly type: 'folder' | 'symlink';
}

/** Options of {@link listFiles}. */
export interface ListFilesOptions extends ExcludeOptions, AbortOptions {
  /** Files and folders that the caller will write. Inside a folder they are left out; listing one itself is refused. */
  readonly outputs?: readonly (string | undefined)[] | undefined;
  /** Default: `keep-folders`, with which names start below the deepest folder that holds all the paths. */
  readonly naming?: Naming | undefined;
  /** Default: `utf8`. */
  readonly nameRules?: NameRules | undefined;
  /** Told of each link, device or socket inside a folder, and of Stowage's own partial files, locks and journals. */
  readonly onSkip?: ((path: string, reason: string) => void) | undefined;
  /** Told of likely secrets, empty folders, folders that the names leave out, and patterns that match nothing. */
  readonly onWarning?: ((warning: ListingWarning) => void) | undefined;
  /** For a format that stores folders and links. It is told of each, and they are then not reported as left out. */
  readonly onFolderOrLink?: ((item: FolderOrLink) => void) | undefined;
  /** Also warns of private and executable files, for a caller that does not store their modes. */
  readonly warnOfModes?: boolean | undefined;
  /** Told how many files have been found so far. */
  readonly onFound?: ((count: number) => void) | undefined;
}

/**
 * Lists files and the files inside folders: depth first, with each folder sorted by the bytes of its names.
 * Links inside a folder are not followed, and excluded folders are not entered.
 * @throws {StowageError} `INVALID_TEXT` or `UNSAFE_NAME` for names that break `nameRules`; `details.names` has them all.
 * @example
 * ```js
 * import { mkdirSync, writeFileSync } from 'node:fs';
 * import { listFiles } from '@x/primitives/node';
 *
 * mkdirSync('site');
 * for (const name of ['index.html', 'build.log']) writeFileSync(`site/${name}`, 'text');
 * const files = await listFiles('site', { exclude: ['*.log'] });
 * console.log(files.map((file) => `${file.name} ${file.contentType}`).join()); // index.html text/html
 * ```
 */
export async function listFiles(
  paths: string | readonly string[],
  options: ListFilesOptions = {},
): Promise<FoundFile[]> {
  const roots = toList('the paths', paths);
  const listing = new Listing(await readExcludeRules(options), options);
  for (const [index, path] of roots.entries()) await listing.addRoot(path, index, roots.length > 1);
  return listing.finish();
}

const NAMINGS: readonly Naming[] = ['keep-folders', 'keep-listed', 'inside-listed'];
const NAME_RULES: readonly NameRules[] = ['any', 'utf8', 'safe', 'portable'];

/** A listed folder. */
interface Root {
  readonly index: number;
  readonly matcher: ExcludeMatcher;
  /** The relative paths of the caller's outputs. */
  readonly outputs: ReadonlySet<string | undefined>;
}

/** A file or folder, with any problem in its own name or in that of a folder above it. */
interface Entry {
  readonly path: string;
  readonly relativePath: string;
  /** The outermost path that looks like a secret. */
  readonly secret?: string | undefined;
  /** The outermost name that cannot be stored. */
  readonly refused?: RefusedName | undefined;
}

class Listing {
  readonly #rules: readonly ExcludeRule[];
  readonly #options: ListFilesOptions;
  readonly #nameRules: NameRules;
  readonly #outputs: readonly string[];
  readonly #rootMatcher: ExcludeMatcher;
  readonly #roots: ListedPath[] = [];
  readonly #files: Omit<FoundFile, 'name'>[] = [];
  readonly #foldersAndLinks: Omit<FolderOrLink, 'name'>[] = [];
  readonly #findings = new Findings();

  constructor(rules: readonly ExcludeRule[], options: ListFilesOptions) {
    this.#rules = rules;
    this.#options = options;
    this.#nameRules = checkChoice('nameRules', options.nameRules ?? 'utf8', NAME_RULES);
    this.#outputs = (options.outputs ?? []).flatMap((path) => (path && realPathIfAny(path)) || []);
    this.#rootMatcher = createMatcher(rules);
  }

  async addRoot(path: string, index: number, isOneOfSeveral: boolean): Promise<void> {
    await yieldToEventLoop(this.#options.signal);
    const stats = reading(path, (at) => statSync(at));
    if (!stats.isFile() && !stats.isDirectory()) throw wrongKind('read', path, 'not a regular file');
    this.#roots.push({ path, isFile: stats.isFile() });
    const realPath = realPathIfAny(path) ?? path;
    const name = basename(path);
    // Patterns apply to the arguments too, because a shell may have expanded `site/*` into them.
    const isByName = (stats.isFile() || isOneOfSeveral) && !/^\.{0,2}$/.test(name);
    if (isByName && this.#rootMatcher.excludes(stats.isFile() ? name : `${name}/`)) return;
    if (this.#isExcludedByPath(path, realPath)) return;
    if (stats.isFile() && this.#outputs.includes(realPath)) throw inputIsOutput(path);
    const ownFile = isOneOfSeveral && describeOwnFile(path, name, stats.isDirectory());
    if (ownFile) return this.#options.onSkip?.(path, ownFile);
    if (stats.isFile()) {
      return this.#addFile({ ...this.#entryFor(undefined, path, name), relativePath: '' }, stats, index);
    }
    const matcher = createMatcher(this.#rules, { path, realPath });
    const outputs = new Set(this.#outputs.map((output) => pathBelow(realPath, output)));
    const secret = isLikelySecret(name) ? path : undefined;
    await this.#addFolder({ path, relativePath: '', secret }, { index, matcher, outputs });
    matcher.markMatches();
  }

  finish(): FoundFile[] {
    this.#findings.throwIfRefused();
    const { naming = 'keep-folders', excludeFrom = [], onWarning } = this.#options;
    const prefixes = namePrefixes(this.#roots, checkChoice('naming', naming, NAMINGS));
    const wholePrefixes = namePrefixes(this.#roots, 'keep-folders');
    for (const item of this.#foldersAndLinks) {
      const name = joinName(prefixes[item.rootIndex] as string, item.relativePath);
      this.#options.onFolderOrLink?.({ ...item, name });
    }
    const files = this.#files.map((file) => {
      const prefix = prefixes[file.rootIndex] as string;
      const name = joinName(prefix, file.relativePath);
      const dropped = droppedFolder(wholePrefixes[file.rootIndex] as string, prefix);
      if (dropped !== '') this.#findings.droppedFolders.add(dropped);
      return Object.assign(file, { name, contentType: mediaTypeOf(name) });
    });
    this.#rootMatcher.markMatches();
    const excludeFiles = toList('excludeFrom', excludeFrom);
    for (const warning of this.#findings.warnings(this.#rules, excludeFiles)) onWarning?.(warning);
    return files;
  }

  /** Whether a rule, taken as a path, names this argument or a folder above it. */
  #isExcludedByPath(path: string, realPath: string): boolean {
    const places = this.#rules.length === 0 ? [] : [locate(path) ?? realPath, realPath];
    const rule = this.#rules.find(
      ({ location }) => location && places.some((place) => place === location || pathBelow(location, place)),
    );
    if (rule !== undefined) rule.hasMatched = true;
    return rule !== undefined;
  }

  async #addFolder(folder: Entry, root: Root): Promise<void> {
    const children = reading(folder.path, readSorted);
    const keepsAll = this.#options.onFolderOrLink !== undefined;
    if ((keepsAll || children.length === 0) && !isJournalFolder(folder.path)) {
      if (keepsAll) this.#addFolderOrLink(folder, 'folder', root.index);
      else this.#findings.emptyFolders.push(folder.path);
    }
    const prefix = join(folder.path, sep).replace(/^\.[\\/]$/, '');
    for (const child of children) {
      await yieldToEventLoop(this.#options.signal);
      const name = decodeFileName(child);
      const entry = this.#entryFor(folder, prefix + name, name);
      const { path, relativePath } = entry;
      const stats = reading(path, (at) => lstatSync(at, { throwIfNoEntry: false }));
      if (stats === undefined) continue;
      if (root.matcher.excludes(stats.isDirectory() ? `${relativePath}/` : relativePath)) continue;
      if (root.outputs.has(relativePath)) continue;
      const skipReason = describeOwnFile(path, name, stats.isDirectory()) ?? describeSpecialFile(stats);
      if (keepsAll && stats.isSymbolicLink()) this.#addFolderOrLink(entry, 'symlink', root.index);
      else if (skipReason !== undefined) this.#options.onSkip?.(path, skipReason);
      else if (stats.isDirectory()) await this.#addFolder(entry, root);
      else this.#addFile(entry, stats, root.index);
    }
  }

  #entryFor(parent: Entry | undefined, path: string, name: string): Entry {
    const relativePath = parent?.relativePath ? `${parent.relativePath}/${name}` : name;
    const broken = checkName(name, this.#nameRules);
    return {
      path,
      relativePath,
      secret: parent?.secret ?? (isLikelySecret(name) ? path : undefined),
      refused: parent?.refused ?? (broken && { path, ...broken, exclude: patternFor(relativePath) }),
    };
  }

  /** Problems with a folder's name are recorded here, so that a folder with no included file causes none. */
  #addFile({ path, relativePath, secret, refused }: Entry, stats: Stats, rootIndex: number): void {
    if (this.#options.warnOfModes && isPrivateOrExecutable(stats.mode)) this.#findings.lostModes.push(path);
    if (secret !== undefined) this.#findings.secrets.add(secret);
    if (refused !== undefined) this.#findings.refuse(refused, relativePath || basename(path));
    const content = new ListedContent(path, stats);
    // A slice shares the characters of the path, which saves an eighth of a long list's memory.
    const shared = sep === '/' ? path.slice(path.length - relativePath.length) : relativePath;
    this.#files.push({ path, relativePath: shared, size: stats.size, rootIndex, content });
    this.#options.onFound?.(this.#files.length);
  }

  #addFolderOrLink(
    { path, relativePath, refused }: Entry,
    type: FolderOrLink['type'],
    rootIndex: number,
  ): void {
    if (refused !== undefined) this.#findings.refuse(refused, relativePath);
    this.#foldersAndLinks.push({ type, path, relativePath, rootIndex });
  }
}

function joinName(prefix: string, relativePath: string): string {
  return prefix && relativePath ? `${prefix}/${relativePath}` : prefix + relativePath;
}

function reading<T>(path: string, call: (path: string | Buffer) => T): T {
  try {
    return call(toSystemPath(path));
  } catch (cause) {
    throw fileError('read', path, cause);
  }
}

/** Latin-1 gives one character for each byte, so these names lose nothing and sort as bytes do. */
function readSorted(path: string | Buffer): string[] {
  return readdirSync(path, 'latin1').sort();
}

function describeSpecialFile(entry: Stats): string | undefined {
  if (entry.isFile() || entry.isDirectory()) return undefined;
  return entry.isSymbolicLink() ? 'a symbolic link' : 'not a regular file';
}
