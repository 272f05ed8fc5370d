/** `--proofs DIR`. The proofs appear only once the deal is in place, so a failed build changes neither. @module */
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Deal, decodeProofs, encodeProof, type InclusionProof, type ProofFormat } from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import { readFileStart, withFileErrors, writeFolderAtomic } from '@x/primitives/node';

export interface ProofFlags {
  readonly proofs?: string | undefined;
  readonly format: ProofFormat;
  readonly force?: boolean | undefined;
}

const EXTENSIONS: Readonly<Record<ProofFormat, string>> = {
  cbor: 'cbor',
  'go-json': 'json',
  'dag-json': 'json',
  abi: 'abi',
};
const PROOF_NAME = /^(\d+)\.(?:cbor|json|abi)$/;
const MAX_PROOF_SIZE = 2 ** 16;

/**
 * Runs `build`, which calls `writeProofs` before it puts the deal in place.
 * @param count how many pieces the deal has at least, so that existing proofs are refused before any work.
 * @returns the deal, and with `--proofs` the path of each slot's proof.
 */
export async function withProofs(
  { proofs: directory, format, force }: ProofFlags,
  count: number,
  build: (writeProofs: (deal: Deal) => Promise<void>) => Promise<Deal>,
): Promise<{ deal: Deal; proofPaths?: string[] }> {
  if (directory === undefined) return { deal: await build(async () => {}) };
  const nameOf = (slot: number): string => `${slot}.${EXTENSIONS[format]}`;
  const names = Array.from({ length: count }, (_, slot) => nameOf(slot));
  const deal = await writeFolderAtomic(
    directory,
    (folder) =>
      build(async (deal) => {
        for (const piece of deal.pieces) {
          const proof = encodeProof({ proof: deal.prove(piece.slot), piece }, format);
          await folder.writeFile(nameOf(piece.slot), (sink) => sink(proof));
        }
      }),
    { overwrite: force, names },
  );
  const written = deal.pieces.map(({ slot }) => nameOf(slot));
  if (force) await removeOlderProofs(directory, deal, new Set(written));
  return { deal, proofPaths: written.map((name) => join(directory, name)) };
}

/** A file is removed only if it has a proof's name, holds a proof, and that proof is not of this deal. */
async function removeOlderProofs(directory: string, deal: Deal, written: ReadonlySet<string>): Promise<void> {
  const children = await withFileErrors('read', directory, () => readdir(directory, { withFileTypes: true }));
  for (const child of children) {
    const slot = Number(PROOF_NAME.exec(child.name)?.[1]);
    if (Number.isNaN(slot) || written.has(child.name) || !child.isFile()) continue;
    const path = join(directory, child.name);
    const proof = await readProof(path);
    if (proof === undefined || (slot < deal.pieces.length && isDeepStrictEqual(proof, deal.prove(slot))))
      continue;
    await withFileErrors('write', path, () => rm(path));
  }
}

async function readProof(path: string): Promise<InclusionProof | undefined> {
  try {
    const { format, proofs } = decodeProofs((await readFileStart(path, MAX_PROOF_SIZE)) ?? '');
    // A reply saved from a service was not written by this command.
    return format in EXTENSIONS ? proofs[0]?.proof : undefined;
  } catch (error) {
    if (isStowageError(error)) return undefined;
    throw error;
  }
}
