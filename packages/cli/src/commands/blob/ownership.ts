/** `blob keygen`, `blob record` and `blob owner`, and the flags that say who owns a name. @module */
import { existsSync } from 'node:fs';
import {
  createSigner,
  findOwnerKey,
  formatOwnerRecord,
  generateKey,
  type OwnerLookup,
  PROFILES,
  type Profile,
  type ProfileOptions,
  parseOwnerRecord,
} from '@x/ddrp-blob';
import { createHsdClient } from '@x/ddrp-blob/hsd';
import { decodeText, formatHex, isStowageError, StowageError } from '@x/primitives';
import { writeFileAtomic } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { fields } from '../../shell/format.ts';
import { readSmallInput } from '../../shell/input.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import type { OutputFlags } from '../../shell/options.ts';

export interface OwnerFlags extends ProfileOptions {
  readonly publicKey?: string;
  readonly rpc?: string;
  readonly safe?: boolean;
  readonly timeout?: number;
  readonly acceptUpdates?: boolean | undefined;
}

export async function keygen(_: Context, flags: OutputFlags & ProfileOptions): Promise<Report> {
  const key = generateKey();
  const text = `${formatHex(key)}\n`;
  // Not through a scratch file, which would leave the secret on a disk that the user did not choose.
  if (flags.output === '-') process.stdout.write(text);
  else await writeFileAtomic(flags.output, text, { overwrite: flags.force, mode: 0o600 });
  return reportKey(createSigner(key).publicKey, flags);
}

export async function record(_: Context, flags: KeyFlags & ProfileOptions): Promise<Report> {
  return reportKey(createSigner(await readKey(flags)).publicKey, flags);
}

export async function owner(context: Context, name: string, flags: OwnerFlags): Promise<Report> {
  if (flags.rpc === undefined) throw usageError('give an hsd node to ask with --rpc');
  const strings = await openChain(context, flags.rpc, flags).txtStrings(name);
  const { publicKey, ignored } = findOwnerKey(strings, flags);
  const { json, text } = reportKey(publicKey, flags);
  return { json: { name, ...json, ignored }, text };
}

function reportKey(publicKey: Uint8Array, { profile = 'pip3' }: ProfileOptions): Report {
  const txt = formatOwnerRecord(publicKey, { profile });
  return {
    json: { profile, publicKey, txt },
    text: () => fields({ 'public key': formatHex(publicKey), 'TXT record': txt }),
  };
}

/** The owner that `--public-key` or `--rpc` gives, if either was used. */
export async function findOwner(
  context: Context,
  flags: OwnerFlags,
  profile: Profile,
): Promise<Uint8Array | OwnerLookup | undefined> {
  if (flags.rpc !== undefined) return openChain(context, flags.rpc, { ...flags, profile });
  return flags.publicKey === undefined ? undefined : readPublicKey(flags.publicKey);
}

/** Errors never quote the argument, because a secret key is easily given here by mistake. */
export async function readPublicKey(argument: string): Promise<Uint8Array> {
  const isFile = argument === '-' || (parsePublicKey(argument) === undefined && existsSync(argument));
  const key = parsePublicKey(isFile ? await readSmallInput(argument, 2 ** 16) : argument);
  if (key !== undefined) return key;
  const message =
    'a public key must be a compressed point in 66 hex digits, its TXT record, or a file with either';
  throw new StowageError('INVALID_KEY', message);
}

function parsePublicKey(saved: Uint8Array | string): Uint8Array | undefined {
  // DNS tools print a record between quotes.
  const text = decodeText(saved, 'the public key').replace(/^"(.*)"$/, '$1');
  const keys = PROFILES.map((profile) => parseOwnerRecord(text, { profile }));
  return keys.find((key) => key !== undefined) ?? parseOwnerRecord(`DDRPKEY:${text.replace(/^0x/i, '')}`);
}

/** Warns when a name has several keys, because the profiles disagree on which one counts. */
function openChain(context: Context, url: string, flags: OwnerFlags): OwnerLookup {
  const apiKey = decodeText(process.env.STOWAGE_RPC_TOKEN ?? '');
  const client = createHsdClient(url, { apiKey, safe: flags.safe, timeout: flags.timeout });
  const answers = new Map<string, readonly string[]>();
  return {
    async txtStrings(name) {
      const known = answers.get(name);
      if (known !== undefined) return known;
      const strings = await client.txtStrings(name).catch(hintAtToken);
      // A server runs for long, and must notice when a name changes hands.
      if (!flags.acceptUpdates) answers.set(name, strings);
      const keys = strings.flatMap((text) => parseOwnerRecord(text, flags) ?? []);
      const { size } = new Set(keys.map(formatHex));
      if (size > 1) context.warn(`${name} has ${size} keys: pip3 takes the first, ddrpd and fnd the last`);
      return strings;
    },
  };
}

function hintAtToken(error: unknown): never {
  const isUnauthorised = isStowageError(error, 'HTTP_ERROR') && error.details.status === 401;
  throw isUnauthorised ? withHint(error, "set STOWAGE_RPC_TOKEN to the node's API key") : error;
}
