/** Tells containers and proofs from ordinary files. @module */
import { type Finding, type FindingKind, findDamage, inspectFile } from '@x/inspect';
import { isStowageError } from '@x/primitives';
import type { JobContext } from './context.ts';
import type { NamedFile } from './pack.ts';

/** A file that is not ordinary. It has a finding, damage or both: a deal that is cut short still starts with a CAR. */
export interface KnownFile extends NamedFile {
  readonly role: Role;
  readonly finding?: Finding | undefined;
  readonly damage?: string | undefined;
}

type Role = 'container' | 'proof' | 'identifier';

const ROLES: Readonly<Record<FindingKind, Role>> = {
  deal: 'container',
  car: 'container',
  bundle: 'container',
  'factom-archive': 'container',
  'deal-proof': 'proof',
  'blob-proof': 'proof',
  'blob-header': 'proof',
  'piece-cid': 'identifier',
  'ckbfs-uri': 'identifier',
};

/** After this many other files the folder is clearly no set of containers, and looking into the rest would only delay. */
const MAX_OTHER_FILES = 20;

export async function identify(_: JobContext, files: readonly NamedFile[]): Promise<KnownFile[]> {
  const known: KnownFile[] = [];
  let others = 0;
  for (const file of files) {
    const found = await examine(file);
    if (found !== undefined) known.push(found);
    if (found?.role !== 'container') others++;
    if (others === MAX_OTHER_FILES) break;
  }
  return known;
}

async function examine(file: NamedFile): Promise<KnownFile | undefined> {
  try {
    const finding = await inspectFile(file.content);
    const damage = (await findDamage(file.content))?.message;
    if (damage !== undefined) return { ...file, role: 'container', finding, damage };
    return finding && { ...file, role: ROLES[finding.kind], finding };
  } catch (error) {
    if (!isStowageError(error) || error.code === 'IO_ERROR') throw error;
    return { ...file, role: 'container', damage: error.message };
  }
}
