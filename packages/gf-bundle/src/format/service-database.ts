/** What the bundle service's MySQL database cannot hold. A service that runs on SQLite has neither limit. @module */
import { describeValue } from '@x/primitives';
import type { Entry } from './entry.ts';

export const MAX_CONTENT_TYPE_LENGTH = 64;

/** A file that a service on MySQL would refuse. It refuses the whole bundle for it. */
export interface DatabaseProblem {
  readonly reason: 'long-content-type' | 'similar-name';
  /** The entry to change. */
  readonly name: string;
  readonly message: string;
}

let collator: Intl.Collator | undefined;

/** Orders names as MySQL's default collations do: without regard to case, accents or trailing spaces. */
export function compareInDatabase(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { sensitivity: 'base' });
  return collator.compare(a.trimEnd(), b.trimEnd());
}

export function isContentTypeTooLong(contentType: string): boolean {
  return [...contentType].length > MAX_CONTENT_TYPE_LENGTH;
}

/** Groups items whose names the database takes as equal. Each group has at least two, in their given order. */
export function groupSimilarNames<T extends { readonly name: string }>(items: readonly T[]): T[][] {
  const groups: T[][] = [];
  let group: T[] = [];
  for (const item of items.toSorted((a, b) => compareInDatabase(a.name, b.name))) {
    if (group[0] === undefined || compareInDatabase(group[0].name, item.name) !== 0) group = [];
    if (group.push(item) === 2) groups.push(group);
  }
  return groups;
}

export function findDatabaseProblems(
  entries: readonly Pick<Entry, 'name' | 'contentType'>[],
): DatabaseProblem[] {
  const longTypes = entries
    .filter(({ contentType }) => isContentTypeTooLong(contentType))
    .map(({ name }): DatabaseProblem => {
      const problem = `the content type of ${describeValue(name)} has over ${MAX_CONTENT_TYPE_LENGTH} characters`;
      const message = `${problem}, which a service on MySQL refuses; give that file a shorter one`;
      return { reason: 'long-content-type', name, message };
    });
  const similarNames = groupSimilarNames(entries).flatMap(([first, ...others]) =>
    others.map(({ name }): DatabaseProblem => {
      const problem = `${describeValue(name)} and ${describeValue(first?.name)} differ only in case or accents`;
      const message = `${problem}, which a service on MySQL refuses; rename one, or put it in another bundle`;
      return { reason: 'similar-name', name, message };
    }),
  );
  return [...longTypes, ...similarNames];
}
