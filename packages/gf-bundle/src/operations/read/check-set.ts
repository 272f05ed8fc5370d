/** Checks that bundles which are read together are whole sets. @module */
import { describeValue, StowageError } from '@x/primitives';
import { type BundleWarning, refuseWarnings } from '../../format/entry.ts';
import { parsePartName } from '../../format/part.ts';
import type { Bundle, OpenOptions } from './open-bundle.ts';

/** Options of the calls that read several bundles together. */
export interface SetOptions extends Pick<OpenOptions, 'strict'> {
  /** Reads the parts that were given even if their set is incomplete or mixed, and warns of that instead. */
  readonly partial?: boolean | undefined;
}

/** A part's count is untrusted, so only this many missing numbers are listed. */
const MOST_LISTED = 20;

/**
 * Checks that each set of which `bundles` has a part is there in full, and returns the warnings.
 * @throws {StowageError} `INCOMPLETE_SET`.
 */
export function checkSet(bundles: readonly Bundle[], { partial, strict }: SetOptions): BundleWarning[] {
  const problem = findSetProblem(bundles);
  if (problem !== undefined && !partial) throw problem;
  const warnings: BundleWarning[] = [];
  if (problem !== undefined) warnings.push({ reason: 'incomplete-set', message: problem.message, count: 1 });
  // Parts of the first release record no set, so only their names can show a gap.
  for (const [name, members] of groupByName(bundles.filter(({ part }) => part === undefined))) {
    const numbers = members.map(({ fileName }) => parsePartName(fileName)?.number ?? 0);
    const missing = findMissing(numbers, Math.max(...numbers));
    if (missing.length === 0) continue;
    const message = `judging by the file names, ${describeValue(name)} lacks ${describeParts(missing)}`;
    warnings.push({ reason: 'numbering-gap', message, count: 1 });
  }
  if (strict) refuseWarnings(warnings);
  return warnings;
}

export function findSetProblem(bundles: readonly Bundle[]): StowageError | undefined {
  for (const [set, members] of groupBy(bundles, ({ part }) => part?.set)) {
    const count = Math.max(...members.map(({ part }) => part?.count ?? 0));
    const numbers = members.map(({ part }) => part?.number ?? 0);
    const missing = findMissing(numbers, count);
    if (missing.length === 0) continue;
    const lack = `the set ${set.slice(0, 8)} lacks ${describeParts(missing)} of ${count}`;
    return members.length === bundles.length
      ? incompleteSet(lack, { reason: 'missing-part', set, missing })
      : incompleteSet(`${lack}, and some bundles are not from that set`, { reason: 'mixed', set, missing });
  }
  for (const [name, members] of groupByName(bundles)) {
    if (new Set(members.map(({ part }) => part?.set)).size === 1) continue;
    const message = `the parts of ${describeValue(name)} are not all from one set`;
    return incompleteSet(message, { reason: 'mixed', missing: [] });
  }
  return undefined;
}

function findMissing(numbers: readonly number[], count: number): number[] {
  const present = new Set(numbers);
  const missing: number[] = [];
  for (let number = 1; number <= count && missing.length < MOST_LISTED; number++) {
    if (!present.has(number)) missing.push(number);
  }
  return missing;
}

function describeParts(numbers: readonly number[]): string {
  const more = numbers.length === MOST_LISTED ? ', …' : '';
  return `${numbers.length === 1 ? 'part' : 'parts'} ${numbers.join(', ')}${more}`;
}

function incompleteSet(message: string, details: Record<string, unknown>): StowageError {
  const hint = 'give every part of one set, or use `partial` to read only these';
  return new StowageError('INCOMPLETE_SET', message, { details: { ...details, hint } });
}

function groupByName(bundles: readonly Bundle[]): Map<string, Bundle[]> {
  return groupBy(bundles, ({ fileName }) => parsePartName(fileName)?.setName);
}

/** Leaves out the bundles that have no key. */
function groupBy(
  bundles: readonly Bundle[],
  keyOf: (bundle: Bundle) => string | undefined,
): Map<string, Bundle[]> {
  const groups = new Map<string, Bundle[]>();
  for (const bundle of bundles) {
    const key = keyOf(bundle);
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), bundle]);
  }
  return groups;
}
