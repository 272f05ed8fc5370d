/** Bundles and entries, for scripts and for people. @module */
import type { BundleInfo, BundleWarning, Entry, Part, ReadReport } from '@x/gf-bundle';
import type { Context } from '../../shell/command.ts';
import { count, formatSize } from '../../shell/format.ts';

export function entryJson({ name, offset, size, hash, hashAlgorithm, contentType, tags }: Entry): object {
  const labels = { contentType, tags: Object.fromEntries(tags) };
  return { name, offset, size, hash: hash ?? null, hashAlgorithm, ...labels };
}

export function bundleJson({ layout, size, dataSize, indexSize, part, entries }: BundleInfo): object {
  // Lazy, so that text output does not build a million JSON objects.
  return { layout, size, dataSize, indexSize, part, entries: { toJSON: () => entries.map(entryJson) } };
}

export function describeContents(name: string, entries: number, size: number): string {
  return `${name} (${count(entries, 'entry')}, ${formatSize(size)})`;
}

export function describePart(part: Part | undefined): string[] {
  return part ? [`This is part ${part.number} of ${part.count} of the set ${part.set.slice(0, 8)}.`] : [];
}

export function describeChecks({ verified, unverified }: ReadReport): string {
  const parts = [
    verified > 0 && `${count(verified, 'entry')} verified`,
    unverified > 0 && `${count(unverified, 'entry')} unverified (the bundle has no SHA-256 to compare)`,
  ];
  return parts.filter(Boolean).join('; ');
}

/** Greenfield's tools take base64, and would misread hex as 48 other bytes. */
export function formatChecksums(checksums?: readonly Uint8Array[], base64?: boolean): string[] | undefined {
  return checksums?.map((checksum) => Buffer.from(checksum).toString(base64 ? 'base64' : 'hex'));
}

export function checksumFields(checksums: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(checksums.map((checksum, i) => [`checksum ${i}`, checksum]));
}

export function showWarnings({ warn }: Context, warnings: readonly BundleWarning[]): void {
  for (const { reason, message, count } of warnings) {
    warn(`${message} (${reason}${count > 1 ? `, ${count} times` : ''})`);
  }
}
