/** Decides which paths the exclude patterns match. @module */
import ignore, { type Ignore } from 'ignore';

/** One reading of a rule as a .gitignore pattern. */
export interface Pattern {
  readonly pattern: string;
  readonly rule: { hasMatched: boolean };
}

/** The last name in a pattern that leaves something out, if it has no wildcard. */
const PLAIN_NAME = /^(?![!#])(?:.*\/)?([^/*?[\]\\]*[^/*?[\]\\\s])\/?$/;

/**
 * Paths are relative, and a folder's ends in `/`. A long list is mostly plain paths. Those are filed under their
 * last name, so that a path is tested only against the few that could match it.
 */
export class ExcludeMatcher {
  readonly #patterns: readonly Pattern[];
  readonly #negations: number[] = [];
  readonly #byName = new Map<string, number[]>();
  readonly #groups = new Map<string, PatternGroup>();
  readonly #others: PatternGroup;

  constructor(patterns: readonly Pattern[]) {
    this.#patterns = patterns;
    const others: Pattern[] = [];
    for (const [index, item] of patterns.entries()) {
      if (item.pattern.startsWith('!')) this.#negations.push(index);
      const name = PLAIN_NAME.exec(item.pattern)?.[1];
      if (name === undefined) others.push(item);
      else if (this.#byName.has(name)) this.#byName.get(name)?.push(index);
      else this.#byName.set(name, [index]);
    }
    this.#others = new PatternGroup(others);
  }

  excludes(path: string): boolean {
    if (this.#patterns.length === 0) return false;
    const name = path.slice(path.lastIndexOf('/', path.length - 2) + 1).replace(/\/$/, '');
    // Both are asked, so that both note the match.
    const byName = this.#groupFor(name)?.excludes(path) ?? false;
    return this.#others.excludes(path) || byName;
  }

  /** Sets `hasMatched` on each rule that has matched a path. Call it once all paths have been tested. */
  markMatches(): void {
    for (const group of [this.#others, ...this.#groups.values()]) group.markMatches();
  }

  /** The patterns for one name, in their order among the negations that could override them. */
  #groupFor(name: string): PatternGroup | undefined {
    const indexes = this.#byName.get(name);
    if (indexes !== undefined && !this.#groups.has(name)) {
      const later = this.#negations.filter((index) => index > (indexes[0] as number));
      const ordered = [...indexes, ...later].sort((a, b) => a - b);
      this.#groups.set(name, new PatternGroup(ordered.map((index) => this.#patterns[index] as Pattern)));
    }
    return this.#groups.get(name);
  }
}

class PatternGroup {
  readonly #patterns: readonly Pattern[];
  readonly #ignore: Ignore;
  readonly #matchedPaths: string[] = [];

  constructor(patterns: readonly Pattern[]) {
    this.#patterns = patterns;
    this.#ignore = newIgnore().add(patterns.map(({ pattern }) => ({ pattern })));
  }

  excludes(path: string): boolean {
    if (this.#patterns.length === 0) return false;
    const { ignored, unignored } = this.#ignore.test(path);
    if (ignored || unignored) this.#matchedPaths.push(path);
    return ignored;
  }

  /** `ignore` names only one of the patterns that match a path, so ask again until no new one does. */
  markMatches(): void {
    for (let paths = this.#matchedPaths; paths.length > 0; ) {
      const unmatched = this.#patterns.filter(({ rule }) => !rule.hasMatched);
      const tester = newIgnore().add(
        unmatched.map(({ pattern }) => ({ pattern: pattern.replace(/^!/, '') })),
      );
      const hits = paths.map((path) => tester.test(path).rule?.pattern);
      const matching = new Set(hits);
      for (const { pattern, rule } of unmatched) rule.hasMatched ||= matching.has(pattern.replace(/^!/, ''));
      paths = paths.filter((_, i) => hits[i] !== undefined);
    }
  }
}

function newIgnore(): Ignore {
  return ignore({ ignorecase: false, allowRelativePaths: true });
}
