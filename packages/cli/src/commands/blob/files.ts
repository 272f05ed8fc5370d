/** `blob root`, `blob sign` and `blob verify`, which need no store. @module */
import {
  activeBackend,
  BLOB_LIMITS,
  type BlobOptions,
  computeRoot,
  formatHeader,
  loadBlob,
  type Owner,
  parseName,
  parseProof,
  readPartition,
  type SignedHeader,
  sealHash,
  signBlob,
  verifyBlob,
  verifyHeader,
  verifyRange,
} from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { encodeUtf8, formatHex, isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { count, fields } from '../../shell/format.ts';
import { readSmallInput } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import {
  applyFlags,
  type HeaderFlags,
  headerFields,
  readHeader,
  type SignFlags,
  signOptionsOf,
  warnIfFuture,
} from './headers.ts';
import { NEEDS_OWNER } from './hints.ts';
import { readPublicInput, withInput } from './input.ts';
import { describeKey, findOwner, keySourceOf, type OwnerFlags } from './ownership.ts';

interface VerifyFlags extends OwnerFlags, HeaderFlags, Partial<OutputFlags> {
  readonly header?: string;
  readonly store?: string;
}

export async function root({ onProgress }: Context, file: string, flags: BlobOptions): Promise<Report> {
  const [backend, profile] = [activeBackend(flags.backend), flags.profile ?? 'pip3'];
  const root = await withInput(file, (content) => computeRoot(content, { profile, backend, onProgress }));
  return { json: { root, profile, backend }, text: () => [formatHex(root)] };
}

export async function sign(
  context: Context,
  file: string,
  flags: SignFlags & Partial<OutputFlags>,
): Promise<Report> {
  const options = await signOptionsOf(context, flags);
  const blob = await loadBlob(await readPublicInput(context, file, flags), { profile: flags.profile });
  const header = await signBlob(blob, options);
  warnIfFuture(context, header);
  await writeIfAsked(flags, encodeUtf8(formatHeader(header)));
  const { publicKey } = options.signer;
  return {
    json: { ...header, sealHash: sealHash(header), publicKey },
    text: () =>
      fields({ ...headerFields(header), key: formatHex(publicKey), signature: formatHex(header.signature) }),
  };
}

export async function verify(context: Context, file: string, flags: VerifyFlags): Promise<Report> {
  if (flags.header === undefined) return verifyProof(context, file, flags);
  if (flags.output !== undefined)
    throw usageError('-o saves the bytes of a proof, so it cannot be used with --header');
  const header = await readHeader(flags.header, flags);
  const owner = await ownerOf(context, header, flags);
  const { publicKey } = await withInput(file, (content) => verifyBlob(content, header, owner, context));
  return reportVerified(context, header, publicKey, flags);
}

async function verifyProof(context: Context, file: string, flags: VerifyFlags): Promise<Report> {
  const { proof, header: claimed } = await readProof(file);
  const header = applyFlags(claimed, flags);
  const owner = await ownerOf(context, header, flags);
  await writeIfAsked(flags, verifyRange(proof, header, owner));
  const { offset, length } = proof;
  return reportVerified(context, header, verifyHeader(header, owner), flags, { offset, length });
}

async function readProof(file: string): Promise<ReturnType<typeof parseProof>> {
  try {
    return parseProof(await readSmallInput(file, BLOB_LIMITS.maxProofSize));
  } catch (error) {
    if (!isStowageError(error, 'MALFORMED_PROOF')) throw error;
    throw withHint(error, 'to check a data file instead of a proof, add --header');
  }
}

/** For a subdomain, `--public-key` is the top-level name's key if `--store` is given, and else its own. */
async function ownerOf(context: Context, header: SignedHeader, flags: VerifyFlags): Promise<Owner> {
  const { name, profile } = header;
  const owner = await findOwner(context, flags, profile);
  if (owner === undefined) throw usageError(NEEDS_OWNER);
  const isSubdomain = parseName(name).label !== undefined;
  if (isSubdomain && flags.store !== undefined) {
    return readPartition(await openStore(flags.store, { create: false }), name, { owner });
  }
  if (owner instanceof Uint8Array) return owner;
  if (isSubdomain) throw usageError("a subdomain's key is in its top-level name's blob: add --store");
  return owner.txtStrings(name);
}

function reportVerified(
  context: Context,
  header: SignedHeader,
  publicKey: Uint8Array,
  flags: OwnerFlags,
  range?: { offset: number; length: number },
): Report {
  warnIfFuture(context, header);
  const keySource = keySourceOf(flags);
  const verified = range ? `${count(range.length, 'byte')} at offset ${range.offset}` : 'the whole blob';
  return {
    json: { status: 'valid', ...header, publicKey, keySource, ...range },
    text: () => fields({ verified, ...headerFields(header), key: describeKey(publicKey, keySource) }),
  };
}

async function writeIfAsked(
  { output, force = false }: Partial<OutputFlags>,
  bytes: Uint8Array,
): Promise<void> {
  if (output !== undefined) await writeOutput({ output, force }, async (sink) => sink(bytes));
}
