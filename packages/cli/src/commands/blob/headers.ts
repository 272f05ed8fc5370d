/** Making headers from flags, reading header files, and showing headers in reports. @module */
import {
  BLOB_LIMITS,
  createSigner,
  type ProfileOptions,
  parseHeader,
  type SignedHeader,
  type SignOptions,
} from '@x/ddrp-blob';
import { describeValue, formatHex, parseHex, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { fields } from '../../shell/format.ts';
import { readSmallInput } from '../../shell/input.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import type { OwnerFlags } from './ownership.ts';

export interface SignFlags extends KeyFlags, ProfileOptions {
  readonly name: string;
  readonly timestamp?: number;
  readonly reserved?: string;
}

export interface HeaderFlags extends ProfileOptions {
  readonly name?: string;
}

const KEY_NOTES = {
  chain: ' (checked on the chain)',
  argument: '',
  store: ' (as stored; the chain was not asked)',
};

export async function signOptionsOf(context: Context, flags: SignFlags): Promise<SignOptions> {
  const signer = await withKeyGuard(context, flags, createSigner(await readKey(flags)));
  // The library would refuse it too, but only after it has made the store's directory.
  if (flags.reserved !== undefined) await signer.keyGuard([{ name: '--reserved', content: flags.reserved }]);
  const reserved = flags.reserved === undefined ? undefined : parseHex(flags.reserved, '--reserved', 32);
  return { name: flags.name, signer, timestamp: flags.timestamp, reserved };
}

export async function readHeader(path: string, flags: HeaderFlags): Promise<SignedHeader> {
  return applyFlags(parseHeader(await readSmallInput(path, BLOB_LIMITS.maxHeaderSize)), flags);
}

/** The header must verify for `--name` and under `--profile`, whatever its file says. */
export function applyFlags(header: SignedHeader, { name, profile }: HeaderFlags): SignedHeader {
  if (name === undefined || name === header.name) return { ...header, profile: profile ?? header.profile };
  const message = `the header is for ${describeValue(header.name)}, not for ${describeValue(name)}`;
  throw new StowageError('INVALID_SEAL', message);
}

export function warnIfFuture(context: Context, { timestamp }: SignedHeader): void {
  if (timestamp <= Date.now() / 1000 + BLOB_LIMITS.maxFutureSeconds) return;
  context.warn(`the timestamp is ${formatTime(timestamp)}, over two hours ahead: replicas will refuse it`);
}

export function formatTime(timestamp: number): string {
  return new Date(1000 * timestamp).toISOString().replace('.000', '');
}

export function headerFields({ name, profile, timestamp, root }: SignedHeader): Record<string, string> {
  return { name, profile, timestamp: `${timestamp} (${formatTime(timestamp)})`, root: formatHex(root) };
}

/** Reports a version that has verified, and where the key came from. */
export function reportVerified(
  { header, publicKey }: { header: SignedHeader; publicKey: Uint8Array },
  flags: OwnerFlags,
  json: object,
  summary: Record<string, string>,
): Report {
  let keySource: keyof typeof KEY_NOTES = flags.publicKey === undefined ? 'store' : 'argument';
  if (flags.rpc !== undefined) keySource = 'chain';
  const key = formatHex(publicKey) + KEY_NOTES[keySource];
  return {
    json: { ...header, publicKey, keySource, ...json },
    text: () => fields({ ...summary, ...headerFields(header), key }),
  };
}
