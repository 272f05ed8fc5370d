/** Rules for turning untrusted names, such as those in an archive, into file paths. @module */
import { checkLimit } from './checks.ts';
import { describeValue, StowageError } from './error.ts';
import { encodeUtf8 } from './text.ts';

/** Why a name is refused: the `details.reason` of `UNSAFE_NAME`. */
export type UnsafeReason = keyof typeof PROBLEMS;

const PROBLEMS = {
  absolute: 'it starts with a slash',
  traversal: 'it has ".." as a part',
  'dot-component': 'it has "." as a part',
  'empty-component': 'it has an empty part',
  control: 'it has a control character',
  'too-long': 'a part of it has more than 255 bytes',
  backslash: 'Windows takes a backslash as a separator',
  colon: 'Windows takes a colon as a drive or a stream',
  'reserved-character': 'Windows allows none of <>"|?*',
  device: 'Windows takes it as a device',
  'trailing-dot-or-space': 'Windows drops a final dot or space',
  collision: 'it differs from another path only in case or Unicode form',
  'file-directory': 'one path would be both a file and a directory',
  symlink: 'a directory on its way is a symbolic link',
} as const;

type Rule = readonly [reason: UnsafeReason, isBrokenBy: RegExp];

const RULES: readonly Rule[] = [
  ['absolute', /^\//],
  ['traversal', /(^|\/)\.\.(\/|$)/],
  ['dot-component', /(^|\/)\.(\/|$)/],
  ['empty-component', /(^|\/)(\/|$)/],
  ['control', /[^ -~\x80-\uffff]/],
];

const PORTABLE_RULES: readonly Rule[] = [
  ...RULES,
  ['backslash', /\\/],
  ['colon', /:/],
  ['reserved-character', /[<>"|?*]/],
  ['device', /(^|\/)(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|\/|$)/i],
  ['trailing-dot-or-space', /[. ](\/|$)/],
];

const LONGEST_PART = 255;
/** No system can open a longer path. This also limits the depth of the tree. */
const LONGEST_PATH = 32_767;
/** An archive can name a folder in two bytes (`a/`), but each takes about 200 bytes of memory here, so their number is limited. */
const MOST_FOLDERS = 1_000_000;

/** How strictly names are checked. */
export interface PathOptions {
  /** Also refuses what Windows cannot hold, and names that differ only in case or Unicode form. */
  readonly portable?: boolean | undefined;
}

export type PathKind = 'file' | 'folder';

interface PathNode {
  readonly spelling: string;
  /** Absent for a file. */
  readonly children?: Map<string, PathNode> | undefined;
}

/**
 * Checks that the names can all be files under one directory, with `/` between their parts.
 * @throws {StowageError} `UNSAFE_NAME`, with `details.reason` and `details.name`; `LIMIT_EXCEEDED`.
 * @example
 * ```js
 * import { checkPaths, isStowageError } from '@x/primitives';
 *
 * try {
 *   checkPaths(['index.html', '../notes.txt']);
 * } catch (error) {
 *   if (isStowageError(error)) console.log(error.details.reason); // traversal
 * }
 * ```
 */
export function checkPaths(names: Iterable<string>, { portable = false }: PathOptions = {}): void {
  const tree = new PathTree(portable);
  for (const name of names) tree.add(name, 'file');
}

/** The first rule that a name breaks by its characters alone, if there is one. */
export function findNameProblem(
  name: string,
  portable: boolean,
): { reason: UnsafeReason; problem: string } | undefined {
  const [reason] = (portable ? PORTABLE_RULES : RULES).find(([, pattern]) => pattern.test(name)) ?? [];
  return reason && { reason, problem: PROBLEMS[reason] };
}

/** The paths seen so far. Each new one is checked by itself and against the others. */
export class PathTree {
  readonly #root = new Map<string, PathNode>();
  readonly #portable: boolean;
  #folders = 0;

  constructor(portable: boolean) {
    this.#portable = portable;
  }

  add(name: string, kind: PathKind): void {
    const broken = findNameProblem(name, this.#portable);
    if (broken !== undefined) throw unsafeName(name, broken.reason);
    if (name.length > LONGEST_PATH)
      throw unsafeName(name, 'too-long', `it has over ${LONGEST_PATH} characters`);
    const parts = name.split('/');
    if (parts.some(isTooLong)) throw unsafeName(name, 'too-long');
    this.#insert(name, parts, kind);
    checkLimit('the number of folders', this.#folders, MOST_FOLDERS);
  }

  #insert(name: string, parts: readonly string[], kind: PathKind): void {
    let siblings = this.#root;
    for (const [depth, spelling] of parts.entries()) {
      const isFile = kind === 'file' && depth === parts.length - 1;
      const key = this.#portable ? foldName(spelling) : spelling;
      const known = siblings.get(key);
      if (known !== undefined && known.spelling !== spelling) throw unsafeName(name, 'collision');
      if (known !== undefined && isFile !== (known.children === undefined))
        throw unsafeName(name, 'file-directory');
      const node = known ?? { spelling, children: isFile ? undefined : new Map() };
      if (known === undefined && !isFile) this.#folders++;
      siblings.set(key, node);
      siblings = node.children ?? siblings;
    }
  }
}

export function unsafeName(
  name: string,
  reason: UnsafeReason,
  problem: string = PROBLEMS[reason],
): StowageError {
  return new StowageError('UNSAFE_NAME', `${describeValue(name)} cannot be a file (${reason}): ${problem}`, {
    details: { reason, name },
  });
}

/** Upper-cases first, so that letters with two lower-case forms (σ and ς, s and ſ) compare equal. */
function foldName(name: string): string {
  return name.normalize('NFC').toUpperCase().toLowerCase().normalize('NFC');
}

function isTooLong(part: string): boolean {
  return 3 * part.length > LONGEST_PART && encodeUtf8(part).length > LONGEST_PART;
}
