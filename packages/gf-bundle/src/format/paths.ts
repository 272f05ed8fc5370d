/** Which names may become paths. A bundle's names are untrusted. @module */
import { checkLimit, describeValue, encodeUtf8, StowageError } from '@x/primitives';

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
/** No system opens a longer path. It also bounds the depth of the tree. */
const LONGEST_PATH = 32_767;
/** A folder takes two bytes of a name, and a hundred times that to hold. */
const MOST_FOLDERS = 1_000_000;

export interface PathOptions {
  /** Also refuses what Windows cannot hold, and names that differ only in case or Unicode form. */
  readonly portable?: boolean | undefined;
}

interface PathNode {
  readonly spelling: string;
  /** Absent for a file. */
  readonly children?: Map<string, PathNode> | undefined;
}

/**
 * Checks that names can all be files under one directory, with `/` between their parts.
 * @throws {StowageError} `UNSAFE_NAME`, with `details.reason` and `details.name`; `LIMIT_EXCEEDED`.
 */
export function checkPaths(names: Iterable<string>, { portable = false }: PathOptions = {}): void {
  const root = new Map<string, PathNode>();
  let folders = 0;
  for (const name of names) {
    const broken = (portable ? PORTABLE_RULES : RULES).find(([, pattern]) => pattern.test(name));
    if (broken !== undefined) throw unsafeName(name, broken[0]);
    if (name.length > LONGEST_PATH)
      throw unsafeName(name, 'too-long', `it has over ${LONGEST_PATH} characters`);
    const parts = name.split('/');
    if (parts.some(isTooLong)) throw unsafeName(name, 'too-long');
    folders += insert(root, name, parts, portable);
    checkLimit('the number of folders', folders, MOST_FOLDERS);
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

/** Upper case first, so that the forms of sigma and of s meet. */
export function foldName(name: string): string {
  return name.normalize('NFC').toUpperCase().toLowerCase().normalize('NFC');
}

function isTooLong(part: string): boolean {
  return 3 * part.length > LONGEST_PART && encodeUtf8(part).length > LONGEST_PART;
}

/** Returns how many folders are new. */
function insert(root: Map<string, PathNode>, name: string, parts: readonly string[], folds: boolean): number {
  let added = 0;
  let siblings = root;
  for (const [depth, spelling] of parts.entries()) {
    const isFile = depth === parts.length - 1;
    const key = folds ? foldName(spelling) : spelling;
    const known = siblings.get(key);
    if (known !== undefined && known.spelling !== spelling) throw unsafeName(name, 'collision');
    if (known !== undefined && isFile !== (known.children === undefined))
      throw unsafeName(name, 'file-directory');
    const node = known ?? { spelling, children: isFile ? undefined : new Map() };
    if (known === undefined && !isFile) added++;
    siblings.set(key, node);
    siblings = node.children ?? siblings;
  }
  return added;
}
