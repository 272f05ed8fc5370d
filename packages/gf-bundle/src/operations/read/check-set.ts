/** Checks that bundles which are read together are whole sets. @module */
import { describeValue, StowageError } from '@x/primitives';
import { type BundleWarning, refuseWarnings } from '../../format/entry.ts';
import { type Part, parsePartName } from '../../format/part.ts';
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
 * @param allowed a fault that is only a warning, because the caller has chosen some of the files.
 * @throws {StowageError} `INCOMPLETE_SET`.
 */
export function checkSet(
  bundles: readonly Bundle[],
  options: SetOptions,
  allowed?: 'missing-part',
): BundleWarning[] {
  const warnings: BundleWarning[] = [];
  function report(reason: 'missing-part' | 'mixed', message: string, missing: readonly number[]): void {
    if (!options.partial && reason !== allowed) {
      const hint = 'give every part of one set, or use `partial` to read only these';
      throw new StowageError('INCOMPLETE_SET', message, { details: { reason, missing, hint } });
    }
    warnings.push({ reason: 'incomplete-set', message, count: 1 });
  }

  for (const [set, members] of groupBy(bundles, ({ part }) => part?.set)) {
    const parts = members.map(({ part }) => part as Part);
    const count = Math.max(...parts.map((part) => part.count));
    const missing = findMissing(parts, count);
    if (missing.length === 0) continue;
    const lack = `the set ${set.slice(0, 8)} lacks ${describeParts(missing)} of ${count}`;
    if (members.length === bundles.length) report('missing-part', lack, missing);
    else report('mixed', `${lack}, and some bundles are not from that set`, missing);
  }
  // Parts that record no set can be judged only by their names.
  for (const [name, members] of groupBy(bundles, ({ source }) => parsePartName(source.name)?.setName)) {
    const parts = members.flatMap(({ part, source }) => (part ? [] : (parsePartName(source.name) ?? [])));
    const missing = findMissing(parts, Math.max(...parts.map(({ number }) => number)));
    if (missing.length === 0) continue;
    const message = `judging by the file names, ${describeValue(name)} lacks ${describeParts(missing)}`;
    if (parts.length === members.length) warnings.push({ reason: 'numbering-gap', message, count: 1 });
    else report('mixed', `the parts of ${describeValue(name)} are not all from one set`, missing);
  }
  if (options.strict && !options.partial && !allowed) refuseWarnings(warnings);
  return warnings;
}

function findMissing(parts: readonly Pick<Part, 'number'>[], count: number): number[] {
  const present = new Set(parts.map(({ number }) => number));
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

/** Leaves out the bundles that have no key. */
function groupBy(bundles: readonly Bundle[], keyOf: (bundle: Bundle) => string | undefined) {
  const groups = new Map<string, Bundle[]>();
  for (const bundle of bundles) {
    const key = keyOf(bundle);
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), bundle]);
  }
  return groups;
}
