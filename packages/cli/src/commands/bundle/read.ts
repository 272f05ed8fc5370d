/** `bundle list`, `verify`, `extract` and `cat`. @module */
import { type Bundle, type Entry, readEntry, verifyBundle } from '@x/gf-bundle';
import { type ExtractOptions, extractBundle, findBundleParts } from '@x/gf-bundle/node';
import { describeValue, escapeText, formatHex, isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { inputPaths } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { bundleJson, describeChecks, describePart, entryJson, showWarnings } from './describe.ts';
import { type BundleFlags, withBundle, withBundlesAndNames } from './input.ts';

const INVALID_CODES = ['INVALID_BUNDLE', 'WRONG_LAYOUT', 'HASH_MISMATCH'];

export async function list(context: Context, argument: string, flags: BundleFlags): Promise<Report> {
  const bundle = await withBundle(argument, flags, async (opened) => opened);
  const { entries, warnings, size } = bundle;
  showWarnings(context, warnings);
  return {
    json: { ...bundleJson(bundle), warnings },
    text: () => [
      ...table(['>size', 'hash', 'type', 'name'], entries.map(rowOf)),
      `${count(entries.length, 'entry')} in ${formatSize(size)}`,
      ...describePart(bundle.part),
    ],
  };
}

export async function verify(context: Context, argument: string, flags: BundleFlags): Promise<Report> {
  try {
    const options = { ...flags, onProgress: context.onProgress };
    return await withBundle(argument, flags, async (bundle) => {
      const { part } = bundle;
      const report = await verifyBundle(bundle, options);
      showWarnings(context, report.warnings);
      const status = report.unverified === 0 ? 'valid' : 'unverified';
      return {
        json: { status, ...report, part },
        text: () => [describeChecks(report), ...describePart(part)],
      };
    });
  } catch (error) {
    // A limit or a refused request says nothing about the bundle.
    if (!isStowageError(error) || !INVALID_CODES.includes(error.code)) throw error;
    const damaged = (error.details.names ?? []) as readonly string[];
    return {
      json: { status: 'invalid', reason: error.details.reason, damaged },
      text: () => damaged.map((name) => `damaged  ${escapeText(name)}`),
      failure: error,
    };
  }
}

export async function extract(
  context: Context,
  argument: string,
  more: string[],
  flags: BundleFlags & ExtractOptions & OutputFlags,
): Promise<Report> {
  const { output, force } = flags;
  if (output === '-' || output === '') throw usageError('-o must be a folder; "bundle cat" writes to stdout');
  const options = { ...flags, overwrite: force, inputs: inputPaths, onProgress: context.onProgress };
  // A part with no other beside it is what site.part-* matches when the rest are lost. Otherwise it was chosen.
  const setPath = argument.replace(/\.part-\d+(?!.*\.part-)/s, '');
  const isLone = setPath !== argument && (await findBundleParts(setPath)).length === 1;
  const { entries, ...report } = await withBundlesAndNames(argument, more, flags, (bundles, names) => {
    const input = bundles.length > 1 || isLone ? bundles : (bundles[0] as Bundle);
    return extractBundle(input, output, { ...options, names: names.length > 0 ? names : undefined });
  });
  showWarnings(context, report.warnings);
  const lack = report.warnings.find(({ reason }) => reason === 'incomplete-set')?.message;
  const written = `${output} (${formatSize(report.size)})`;
  return {
    json: { ...report, files: entries.length },
    text: () => fields({ written, checked: describeChecks(report), partial: lack }),
  };
}

export async function cat(
  context: Context,
  argument: string,
  name: string,
  flags: BundleFlags & OutputFlags,
): Promise<Report> {
  const options = { ...flags, onProgress: context.onProgress };
  const entry = await writeOutput(flags, (sink) =>
    withBundle(argument, flags, (bundle) => readEntry(bundle, name, sink, options)),
  );
  const { verdict, warnings, size } = entry;
  showWarnings(context, warnings);
  if (verdict === 'unverified')
    context.warn(`${describeValue(name)} is unverified: the bundle has no SHA-256 for it`);
  return {
    json: { ...entryJson(entry), verdict, warnings },
    text: () =>
      flags.output === '-' ? [] : fields({ written: `${flags.output} (${formatSize(size)}, ${verdict})` }),
  };
}

/** The type is cut, because one long cell would widen every row. */
function rowOf({ size, hash, contentType, name }: Entry): string[] {
  const type = contentType.replace(/;.*/s, '').replace(/^(.{31}).{2,}/su, '$1…');
  return [formatSize(size), hash === undefined ? '-' : formatHex(hash.subarray(0, 6)), type || '-', name];
}
