/** What a listing has to tell the user: warnings, and names that cannot be stored. @module */
import { escapeText, StowageError } from '../../error.ts';
import { findNameProblem } from '../../paths.ts';
import type { ExcludeRule } from './excludes.ts';

/** Something about a listing that the user should know. There is one for each kind, however many files it concerns. */
export interface ListingWarning {
  readonly kind: 'likely-secret' | 'empty-folder' | 'lost-mode' | 'unmatched-pattern' | 'dropped-folder';
  /** All the paths or patterns concerned. The message names only the first few. */
  readonly subjects: readonly string[];
  readonly message: string;
}

/**
 * Which names a listing accepts. `any` is for formats that store no names. `safe` names can be extracted
 * again, and `portable` ones on Windows too.
 */
export type NameRules = 'any' | 'utf8' | 'safe' | 'portable';

/** One entry of `details.names`, in the error for names that cannot be stored. */
export interface RefusedName {
  readonly path: string;
  readonly reason: string;
  readonly problem: string;
  /** The exclude pattern that leaves out this file or folder, and nothing else. */
  readonly exclude: string;
}

const MOST_NAMED = 8;

/** Why one part of a path breaks the rules, if it does. */
export function checkName(name: string, rules: NameRules): { reason: string; problem: string } | undefined {
  if (rules === 'any') return undefined;
  if (/\p{Cs}/u.test(name)) return { reason: 'not-utf8', problem: 'it is not UTF-8' };
  return rules === 'utf8' ? undefined : findNameProblem(name, rules === 'portable');
}

/** Whether a file would suffer from the default mode, with which everyone can read it and nobody can run it. */
export function isPrivateOrExecutable(mode: number): boolean {
  return (mode & 0o004) === 0 || (mode & 0o111) !== 0;
}

/** Collects what a listing comes across, so that each kind is reported once, at the end. */
export class Findings {
  readonly secrets: Set<string> = new Set();
  readonly emptyFolders: string[] = [];
  readonly droppedFolders: Set<string> = new Set();
  readonly lostModes: string[] = [];
  readonly #refused = new Set<RefusedName>();
  #firstName: string | undefined;

  /** @param fileName the relative path of a file that the name affects. */
  refuse(name: RefusedName, fileName: string): void {
    this.#refused.add(name);
    this.#firstName ??= fileName;
  }

  throwIfRefused(): void {
    const names = [...this.#refused];
    if (names.length === 0) return;
    const described = names.map(({ path, problem, exclude }) => `${path} (${problem}; exclude '${exclude}')`);
    const subject = names.length === 1 ? 'this name' : `these ${names.length} names`;
    throw new StowageError(
      names.some(({ reason }) => reason === 'not-utf8') ? 'INVALID_TEXT' : 'UNSAFE_NAME',
      `${subject} cannot be stored: ${firstFew(described)}`,
      { details: { reason: names[0]?.reason, name: this.#firstName, names } },
    );
  }

  warnings(rules: readonly ExcludeRule[], excludeFiles: readonly string[]): ListingWarning[] {
    const warnings: ListingWarning[] = [];
    const add = (kind: ListingWarning['kind'], lead: string, subjects: readonly string[]): void => {
      if (subjects.length > 0) warnings.push({ kind, subjects, message: `${lead}: ${firstFew(subjects)}` });
    };
    const paths = this.secrets.size === 1 ? 'a path' : 'paths';
    add('likely-secret', `including ${paths} that may hold secrets`, [...this.secrets]);
    add('empty-folder', 'empty folders are not stored', this.emptyFolders);
    add('lost-mode', 'these private or executable files will lose their modes', this.lostModes);
    add('dropped-folder', 'the stored names leave out these folders', [...this.droppedFolders]);
    for (const source of new Set(rules.map(({ file }) => file))) {
      const unmatched = rules.filter(({ file, hasMatched }) => file === source && !hasMatched);
      const patterns = unmatched.map(({ text }) => text);
      const where = source === undefined ? '' : ` in ${escapeText(source)}`;
      const lead =
        patterns.length === 1
          ? `this exclude pattern${where} matches`
          : `these exclude patterns${where} match`;
      add('unmatched-pattern', `${lead} nothing`, patterns);
    }
    const emptyFiles = excludeFiles.filter((path) => !rules.some(({ file }) => file === path));
    add('unmatched-pattern', 'there are no exclude patterns in', emptyFiles);
    return warnings;
  }
}

function firstFew(items: readonly string[]): string {
  const more = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : '';
  return escapeText(items.slice(0, MOST_NAMED).join(', ')) + more;
}
