/** Handshake names, and `label.name` for a partition. @module */
import { decodeUtf8, describeValue, StowageError } from '@x/primitives';
import { type ProfileOptions, rulesOf } from './profiles.ts';

const TOP_LEVEL = /^[a-z0-9](?:[a-z0-9_-]{0,61}[a-z0-9])?$/;
const EXCLUDED = ['example', 'invalid', 'local', 'localhost', 'test'];

export const MAX_LABEL_SIZE = 32;

export interface BlobName {
  /** The name on the chain. */
  readonly topLevel: string;
  /** The partition's, for a subdomain. */
  readonly label?: string | undefined;
}

/**
 * Names are signed as they are: nothing is trimmed or folded to lower case.
 * @throws {StowageError} `INVALID_NAME`.
 */
export function parseName(name: string, { profile }: ProfileOptions = {}): BlobName {
  const rules = rulesOf(profile);
  const refuse = (reason: string): never => {
    throw new StowageError('INVALID_NAME', `${describeValue(name)} is no blob name: ${reason}`);
  };
  if (typeof name !== 'string') refuse('it must be text');
  const dot = name.lastIndexOf('.');
  const topLevel = name.slice(dot + 1);
  if (!TOP_LEVEL.test(topLevel)) {
    refuse('a Handshake name is 1 to 63 of a-z, 0-9, - and _, with a letter or digit at each end');
  }
  if (EXCLUDED.includes(topLevel)) refuse(`Handshake excludes ${EXCLUDED.join(', ')}`);
  if (dot < 0) return { topLevel };
  if (rules.subdomains !== 'partitions') refuse(`subdomains sign nothing under ${rules.profile}`);
  const label = name.slice(0, dot);
  if (!isLabel(label, MAX_LABEL_SIZE)) refuse(`a subdomain is ${describeLabel(MAX_LABEL_SIZE)}`);
  return { topLevel, label };
}

export function describeLabel(maxSize: number): string {
  return `1 to ${maxSize} bytes of UTF-8 without a dot or a zero byte`;
}

export function isLabel(label: unknown, maxSize: number): label is string {
  return (
    typeof label === 'string' &&
    /^[^.\0\p{Cs}]+$/u.test(label) &&
    new TextEncoder().encode(label).length <= maxSize
  );
}

/** Reads a field that zeros fill up. Anything but a label gives `undefined`. */
export function decodeLabel(field: Uint8Array): string | undefined {
  const label = decodeUtf8(field)?.replace(/\0+$/, '');
  return isLabel(label, field.length) ? label : undefined;
}

/** @throws {StowageError} `INVALID_NAME` rather than cut a label short. */
export function encodeLabel(label: string, size: number): Uint8Array {
  if (!isLabel(label, size)) {
    const message = `a subdomain must be ${describeLabel(size)}, got ${describeValue(label)}`;
    throw new StowageError('INVALID_NAME', message);
  }
  const field = new Uint8Array(size);
  new TextEncoder().encodeInto(label, field);
  return field;
}
