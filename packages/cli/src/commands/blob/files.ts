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
import { encodeUtf8, formatHex } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields } from '../../shell/format.ts';
import { noteInput, readSmallInput, withContent } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import {
  applyFlags,
  type HeaderFlags,
  headerFields,
  readHeader,
  reportVerified,
  type SignFlags,
  signOptionsOf,
  warnIfFuture,
} from './headers.ts';
import { NEEDS_OWNER } from './hints.ts';
import { readPublicInput } from './input.ts';
import { findOwner, type OwnerFlags } from './ownership.ts';
import { openExisting } from './stores.ts';

type OptionalOutput = Partial<OutputFlags>;

interface VerifyFlags extends OwnerFlags, HeaderFlags, OptionalOutput {
  readonly header?: string;
  readonly store?: string;
}

export async function root({ onProgress }: Context, file: string, flags: BlobOptions): Promise<Report> {
  const backend = activeBackend(flags.backend);
  const { profile = 'pip3' } = flags;
  const root = await withContent(file, (content) => computeRoot(content, { profile, backend, onProgress }));
  return { json: { root, profile, backend }, text: () => [formatHex(root)] };
}

export async function sign(
  context: Context,
  file: string,
  flags: SignFlags & OptionalOutput,
): Promise<Report> {
  const { profile } = flags;
  const options = await signOptionsOf(context, flags);
  const blob = await loadBlob(await readPublicInput(context, file, { ...options, profile }), { profile });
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
  const verified = await withContent(file, (content) => verifyBlob(content, header, owner, context));
  warnIfFuture(context, header);
  return reportVerified(verified, flags, { status: 'valid' }, { verified: 'the whole blob' });
}

async function verifyProof(context: Context, file: string, flags: VerifyFlags): Promise<Report> {
  const { proof, header: claimed } = parseProof(await readSmallInput(file, BLOB_LIMITS.maxProofSize));
  const header = applyFlags(claimed, flags);
  const owner = await ownerOf(context, header, flags);
  await writeIfAsked(flags, verifyRange(proof, header, owner));
  warnIfFuture(context, header);
  const { offset, length } = proof;
  const verified = { header, publicKey: verifyHeader(header, owner) };
  const summary = { verified: `${count(length, 'byte')} at offset ${offset}` };
  return reportVerified(verified, flags, { status: 'valid', offset, length }, summary);
}

/** For a subdomain, `--public-key` is the top-level name's key if `--store` is given, and else its own. */
async function ownerOf(context: Context, header: SignedHeader, flags: VerifyFlags): Promise<Owner> {
  const { name, profile } = header;
  const owner = await findOwner(context, flags, profile);
  if (owner === undefined) throw usageError(NEEDS_OWNER);
  const isSubdomain = parseName(name).label !== undefined;
  if (flags.store !== undefined) {
    if (isSubdomain) return readPartition(await openExisting(flags.store, {}), name, { owner });
    noteInput(flags.store);
  }
  if (owner instanceof Uint8Array) return owner;
  if (isSubdomain) throw usageError("a subdomain's key is in its top-level name's blob: add --store");
  return owner.txtStrings(name);
}

async function writeIfAsked({ output, force = false }: OptionalOutput, bytes: Uint8Array): Promise<void> {
  if (output !== undefined) await writeOutput({ output, force }, async (sink) => sink(bytes));
}
