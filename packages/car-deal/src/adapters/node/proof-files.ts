/** A directory with the inclusion proof of each piece, as `SLOT.cbor` and so on. @module */

import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  type Deal,
  decodeProofs,
  encodeProof,
  type InclusionProof,
  type ProofEnvelope,
  type ProofFormat,
  pieceCid,
} from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import { readFileStart, type WriteFolderOptions, writeFolderAtomic } from '@x/primitives/node';

/** Options of {@link writeProofFiles}. `overwrite` also removes the proofs of older deals. */
export interface ProofFilesOptions extends Pick<WriteFolderOptions, 'overwrite' | 'inputs' | 'signal'> {
  readonly format?: ProofFormat | undefined;
  /** For a set of deals: puts each deal's proofs in a subfolder that is named by its PieceCID. */
  readonly perDeal?: boolean | undefined;
  /** How many pieces the deal has at least, so that proofs in the way are refused before any work. */
  readonly pieceCount?: number | undefined;
}

/** Stages a deal's proofs, each with `ids` if given, and returns the path that each slot's proof will have. */
export type ProofWriter = (deal: Deal, ids?: Pick<ProofEnvelope, 'dealId' | 'provider'>) => Promise<string[]>;

const EXTENSIONS = { cbor: 'cbor', 'go-json': 'json', 'dag-json': 'json', abi: 'abi' };
const DEAL_FOLDER = /^bafkzcib[a-z2-7]+$/;
const PROOF_NAME = /^(\w+\/)?(\d+)\.(?:cbor|json|abi)$/;
const MAX_PROOF_SIZE = 2 ** 16;

/** Runs `build`, which writes deals and passes each to `writeProofs`. The proofs appear only if it succeeds. */
export function writeProofFiles<T>(
  directory: string,
  build: (writeProofs: ProofWriter) => Promise<T>,
  options: ProofFilesOptions = {},
): Promise<T> {
  const { format = 'cbor', perDeal, pieceCount = 0, overwrite, inputs, signal } = options;
  const names = Array.from({ length: pieceCount }, (_, slot) => `${slot}.${EXTENSIONS[format]}`);
  const written = new Set(names);
  const dealsByFolder = new Map<string, Deal>();

  /** A proof of a new deal stays, even in another format. One that is written again is replaced by its name. */
  async function isKept(name: string): Promise<boolean> {
    if (written.has(name)) return true;
    const [, folder = '', slot] = PROOF_NAME.exec(name) ?? [];
    const deal = dealsByFolder.get(folder);
    const proof = deal?.pieces[Number(slot)] && deal.prove(Number(slot));
    return proof !== undefined && isDeepStrictEqual(proof, await readProof(join(directory, name)));
  }

  const replaces = (folder: string): Promise<string[]> =>
    findProofs(folder, folder === directory ? isKept : undefined);
  return writeFolderAtomic(
    directory,
    (staged) =>
      build(async (deal, ids) => {
        const folder = perDeal ? `${pieceCid(deal)}/` : '';
        dealsByFolder.set(folder, deal);
        const paths: string[] = [];
        for (const piece of deal.pieces) {
          const name = `${folder}${piece.slot}.${EXTENSIONS[format]}`;
          await staged.writeFile(name, (sink) =>
            sink(encodeProof({ ...ids, proof: deal.prove(piece.slot), piece }, format)),
          );
          written.add(name);
          paths.push(join(directory, name));
        }
        return paths;
      }),
    { overwrite, inputs, signal, names, replaces: overwrite ? replaces : undefined },
  );
}

/** The paths of the files in `directory` that have the name of one of our proofs, and hold one. */
export async function findProofFiles(directory: string): Promise<string[]> {
  return (await findProofs(directory)).map((name) => join(directory, name));
}

async function findProofs(
  directory: string,
  isKept?: (name: string) => Promise<boolean>,
  folder = '',
): Promise<string[]> {
  let found: string[] = [];
  for (const child of await readdir(join(directory, folder), { withFileTypes: true }).catch(() => [])) {
    const name = folder + child.name;
    if (child.isDirectory() && DEAL_FOLDER.test(name)) {
      found = found.concat(await findProofs(directory, isKept, `${name}/`));
    }
    if (!child.isFile() || !PROOF_NAME.test(name) || (await isKept?.(name))) continue;
    if ((await readProof(join(directory, name))) !== undefined) found.push(name);
  }
  return found;
}

async function readProof(path: string): Promise<InclusionProof | undefined> {
  try {
    const { format, proofs } = decodeProofs((await readFileStart(path, MAX_PROOF_SIZE)) ?? '');
    // A reply saved from a service was not written by us.
    return format in EXTENSIONS ? proofs[0]?.proof : undefined;
  } catch (error) {
    if (isStowageError(error)) return undefined;
    throw error;
  }
}
