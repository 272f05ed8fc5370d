/** `--proofs DIR`. The proofs appear only once the deal is in place, so a failed build changes neither. @module */
import { readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  type Deal,
  decodeProofs,
  encodeProof,
  type InclusionProof,
  type ProofFormat,
  pieceCid,
} from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import { readFileStart, withFileErrors, writeFolderAtomic } from '@x/primitives/node';

export interface ProofFlags {
  readonly proofs?: string | undefined;
  readonly format: ProofFormat;
  readonly force?: boolean | undefined;
  readonly split?: number | undefined;
}

const EXTENSIONS: Readonly<Record<ProofFormat, string>> = {
  cbor: 'cbor',
  'go-json': 'json',
  'dag-json': 'json',
  abi: 'abi',
};
const PROOF_NAME = /^(\d+)\.(?:cbor|json|abi)$/;
/** Each deal of a split folder has its proofs in a subfolder that is named by its PieceCID. */
const DEAL_FOLDER = /^bafkzcib[a-z2-7]+$/;
const MAX_PROOF_SIZE = 2 ** 16;

/** Stages a deal's proofs. Returns the path that each slot's proof will have, or nothing without `--proofs`. */
type ProofWriter = (deal: Deal) => Promise<string[] | undefined>;

/**
 * Runs `build`, which calls `writeProofs` for each deal before it puts the deals in place.
 * @param count how many pieces the deal has at least, so that existing proofs are refused before any work.
 */
export async function withProofs<T>(
  { proofs: directory, format, force, split }: ProofFlags,
  count: number,
  build: (writeProofs: ProofWriter) => Promise<T>,
): Promise<T> {
  if (directory === undefined) return build(async () => undefined);
  const fileName = (slot: number): string => `${slot}.${EXTENSIONS[format]}`;
  const dealsByFolder = new Map<string, Deal>();
  const written = new Set<string>();
  const result = await writeFolderAtomic(
    directory,
    (staged) =>
      build(async (deal) => {
        const folder = split === undefined ? '' : `${pieceCid(deal)}/`;
        dealsByFolder.set(folder, deal);
        for (const piece of deal.pieces) {
          const proof = encodeProof({ proof: deal.prove(piece.slot), piece }, format);
          await staged.writeFile(folder + fileName(piece.slot), (sink) => sink(proof));
          written.add(folder + fileName(piece.slot));
        }
        return deal.pieces.map(({ slot }) => join(directory, folder, fileName(slot)));
      }),
    { overwrite: force, names: Array.from({ length: count }, (_, slot) => fileName(slot)) },
  );
  if (force) await removeOlderProofs(directory, '', dealsByFolder, written);
  return result;
}

/** A file is removed only if it has a proof's name, holds a proof, and that proof is not of a deal just built. */
async function removeOlderProofs(
  directory: string,
  folder: string,
  dealsByFolder: ReadonlyMap<string, Deal>,
  written: ReadonlySet<string>,
): Promise<void> {
  const [parent, deal] = [join(directory, folder), dealsByFolder.get(folder)];
  for (const child of await withFileErrors('read', parent, () => readdir(parent, { withFileTypes: true }))) {
    const path = join(parent, child.name);
    if (folder === '' && child.isDirectory() && DEAL_FOLDER.test(child.name)) {
      await removeOlderProofs(directory, `${child.name}/`, dealsByFolder, written);
      // This fails, as it should, unless the folder is now empty.
      await rmdir(path).catch(() => {});
    }
    const slot = Number(PROOF_NAME.exec(child.name)?.[1]);
    if (Number.isNaN(slot) || written.has(folder + child.name) || !child.isFile()) continue;
    const proof = await readProof(path);
    const isCurrent = deal?.pieces[slot] !== undefined && isDeepStrictEqual(proof, deal.prove(slot));
    if (proof !== undefined && !isCurrent) await withFileErrors('write', path, () => rm(path));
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
