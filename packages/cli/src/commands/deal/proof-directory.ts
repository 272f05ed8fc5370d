/** Proofs wait beside their directory until the deal is in place, so that a failed build changes neither. @module */
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { type Deal, encodeProof, type ProofFormat } from '@x/data-segment';
import { StowageError } from '@x/primitives';
import { removeOnExit, withFileErrors, writeFileAtomic } from '@x/primitives/node';

export interface StagedProofs {
  /** By slot. */
  readonly paths: readonly string[];
  write(deal: Deal): Promise<void>;
  publish(): Promise<void>;
}

const EXTENSIONS: Readonly<Record<ProofFormat, string>> = {
  cbor: 'cbor',
  'go-json': 'json',
  'dag-json': 'json',
  abi: 'abi',
};

export async function stageProofs(
  directory: string,
  count: number,
  { format, force }: { readonly format: ProofFormat; readonly force?: boolean },
): Promise<StagedProofs> {
  const nameOf = (slot: number): string => `${slot}.${EXTENSIONS[format]}`;
  const paths = Array.from({ length: count }, (_, slot) => join(directory, nameOf(slot)));
  const taken = force ? undefined : paths.find((path) => existsSync(path));
  if (taken !== undefined) throw new StowageError('OUTPUT_EXISTS', `${taken} already exists`);

  const writing = <T>(calls: () => Promise<T>): Promise<T> => withFileErrors('write', directory, calls);
  const staging = await writing(() => mkdtemp(join(nearestExisting(resolve(directory)), '.stowage-')));
  removeOnExit(staging);
  return {
    paths,
    async write(deal) {
      for (const piece of deal.pieces) {
        const proof = encodeProof({ proof: deal.prove(piece.slot), piece }, format);
        // Not synced one by one: a lost proof can be made again from the deal.
        await writeFileAtomic(join(staging, nameOf(piece.slot)), proof, { sync: false });
      }
    },
    publish: () =>
      writing(async () => {
        await mkdir(directory, { recursive: true });
        for (const [slot, path] of paths.entries()) await rename(join(staging, nameOf(slot)), path);
      }),
  };
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}
