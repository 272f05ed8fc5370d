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
import type { Context } from '../../shell/command.ts';
import { readSmallInput } from '../../shell/input.ts';
import { refuseSigningKey } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';

export interface SignFlags extends KeyFlags, ProfileOptions {
  readonly name: string;
  readonly timestamp?: number;
  readonly reserved?: string;
}

export interface HeaderFlags extends ProfileOptions {
  readonly name?: string;
}

export async function signOptionsOf(context: Context, flags: SignFlags): Promise<SignOptions> {
  // The reserved field is as long as a key, and is published in every header.
  if (flags.reserved !== undefined)
    await refuseSigningKey(context, flags, [{ name: '--reserved', content: flags.reserved }]);
  return {
    name: flags.name,
    signer: createSigner(await readKey(flags)),
    timestamp: flags.timestamp,
    reserved: flags.reserved === undefined ? undefined : parseHex(flags.reserved, '--reserved', 32),
  };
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
