/** Checks the names of blobs: a Handshake name, or `label.name` for a subdomain. @module */
import { type ByteReader, decodeUtf8, describeValue, StowageError } from '@x/primitives';
import { type ProfileOptions, rulesOf } from './profiles.ts';

const TOP_LEVEL = /^[a-z0-9](?:[a-z0-9_-]{0,61}[a-z0-9])?$/;
const EXCLUDED = ['example', 'invalid', 'local', 'localhost', 'test'];

export const MAX_LABEL_SIZE = 32;

/** The parts of a name such as `my-name` or `alice.my-name`. */
export interface BlobName {
  /** The name on the chain. */
  readonly topLevel: string;
  /** For a subdomain, the part before the dot. */
  readonly label?: string | undefined;
}

/**
 * Checks a name, and splits a subdomain into its label and its top-level name. Names are signed exactly
 * as given, so nothing is trimmed or converted.
 * @throws {StowageError} `INVALID_NAME`. For a name in Unicode or upper case, the message and
 * `details.suggestion` give its form on the chain, such as `xn--mnchen-3ya` for `münchen`.
 */
export function parseName(name: string, { profile }: ProfileOptions = {}): BlobName {
  const rules = rulesOf(profile);
  const refuse = (reason: string, details = {}): never => {
    throw new StowageError('INVALID_NAME', `${describeValue(name)} is not a valid blob name: ${reason}`, {
      details,
    });
  };
  if (typeof name !== 'string') refuse('it must be text');
  const dot = name.lastIndexOf('.');
  const topLevel = name.slice(dot + 1);
  if (!TOP_LEVEL.test(topLevel)) {
    const ascii = toAscii(topLevel);
    if (ascii === undefined)
      refuse('a Handshake name is 1 to 63 of a-z, 0-9, - and _, with a letter or digit at each end');
    const suggestion = name.slice(0, dot + 1) + ascii;
    refuse(`Handshake names are lower-case ASCII, and this one is written ${describeValue(suggestion)}`, {
      suggestion,
    });
  }
  if (EXCLUDED.includes(topLevel)) refuse(`Handshake excludes ${EXCLUDED.join(', ')}`);
  if (dot < 0) return { topLevel };
  if (rules.subdomains !== 'partitions') refuse(`in ${rules.profile}, subdomains have no blobs of their own`);
  const label = name.slice(0, dot);
  if (!isLabel(label, MAX_LABEL_SIZE)) refuse(`a subdomain is ${describeLabel(MAX_LABEL_SIZE)}`);
  return { topLevel, label };
}

/** The punycode form of a name in Unicode or upper case, if that is a valid name. */
function toAscii(topLevel: string): string | undefined {
  // URL parsing applies IDNA. The suffix keeps a name of digits from being read as an IP address.
  const url = `http://${topLevel}.a`;
  if (!/^[\w\-\P{ASCII}]+$/u.test(topLevel) || !URL.canParse(url)) return undefined;
  const ascii = new URL(url).hostname.slice(0, -'.a'.length);
  return TOP_LEVEL.test(ascii) ? ascii : undefined;
}

/** Sorts without duplicates, top-level names first: a subdomain's key is in its top-level name's blob. */
export function sortNames(names: Iterable<string>): string[] {
  return [...new Set(names)].sort().sort((a, b) => Number(a.includes('.')) - Number(b.includes('.')));
}

function describeLabel(maxSize: number): string {
  return `1 to ${maxSize} bytes of UTF-8 without a dot or a zero byte`;
}

function isLabel(label: unknown, maxSize: number): label is string {
  return (
    typeof label === 'string' &&
    /^[^.\0\p{Cs}]+$/u.test(label) &&
    new TextEncoder().encode(label).length <= maxSize
  );
}

/** Reads a label that is padded with zeros to `size` bytes. */
export function readLabel(reader: ByteReader, size: number): string {
  const label = decodeUtf8(reader.bytes('the name', size))?.replace(/\0+$/, '');
  return isLabel(label, size) ? label : reader.fail(`the name must be ${describeLabel(size)}`);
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
