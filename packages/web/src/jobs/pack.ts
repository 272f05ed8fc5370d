/** Jobs on ordinary files. @module */
import { writeFolder } from '@x/car-deal';
import {
  computePieces,
  type Deal,
  encodeProof,
  type InspectedPiece,
  inspectPayload,
  type PlacedPiece,
  pieceCid,
  planDeal,
  writePlannedDeal,
} from '@x/data-segment';
import { writeBundle } from '@x/gf-bundle';
import { contentTypeOf } from '@x/gf-bundle/content-type';
import { type Comparison, compareLayouts } from '@x/inspect';
import { writeToBlob, zip } from './blob-output.ts';
import type { JobContext } from './context.ts';
import { type DealPicture, pictureOf } from './deal-picture.ts';

export interface NamedFile {
  /** Its path, with `/` between the parts. */
  readonly name: string;
  readonly content: File;
}

export interface HashedFiles {
  readonly pieces: readonly InspectedPiece[];
  readonly cids: readonly string[];
}

export interface DealSummary {
  readonly cid: string;
  readonly picture: DealPicture;
  readonly warnings: readonly string[];
}

export interface FolderSummary extends DealSummary {
  readonly folderCid: string;
  /** A zip file with a proof for each CAR, named after its slot. */
  readonly proofs: Blob;
}

export async function hashFiles(context: JobContext, files: readonly NamedFile[]): Promise<HashedFiles> {
  const hashed = await computePieces(
    files.map(({ content }) => content),
    context,
  );
  const pieces: InspectedPiece[] = [];
  for (const [i, piece] of hashed.entries())
    pieces.push({ ...piece, format: await inspectPayload((files[i] as NamedFile).content) });
  return { pieces, cids: hashed.map((piece) => pieceCid(piece).toString()) };
}

export function planPieces(_: JobContext, pieces: readonly InspectedPiece[]): DealSummary {
  return summarise(plan(pieces));
}

export async function writePieces(
  context: JobContext,
  files: readonly NamedFile[],
  pieces: readonly InspectedPiece[],
): Promise<Blob> {
  const fileOf = ({ input }: { input: number }): File => (files[input] as NamedFile).content;
  const [deal] = await writeToBlob((sink) => writePlannedDeal(plan(pieces), fileOf, sink, context));
  return deal;
}

/** Each proof is named after its file. */
export function provePieces(
  _: JobContext,
  files: readonly NamedFile[],
  pieces: readonly InspectedPiece[],
): Promise<Blob> {
  return zipProofs(plan(pieces), ({ input }) => `${files[input]?.name}.proof.cbor`);
}

/** A deal's CID depends on all its bytes, so this packs the files, and keeps none of the output. */
export async function planCarDeal(context: JobContext, files: readonly NamedFile[]): Promise<FolderSummary> {
  const discard = Object.assign(() => {}, { writeZeros: () => {} });
  const { deal, root } = await writeFolder(files, discard, context);
  const proofs = await zipProofs(deal, ({ slot }) => `${slot}.cbor`);
  return { ...summarise(deal), folderCid: root.toString(), proofs };
}

export async function writeCarDeal(context: JobContext, files: readonly NamedFile[]): Promise<Blob> {
  return (await writeToBlob((sink) => writeFolder(files, sink, context)))[0];
}

export async function packBundle({ onProgress }: JobContext, files: readonly NamedFile[]): Promise<Blob> {
  const entries = files.map((file) => ({ ...file, contentType: contentTypeOf(file.name) }));
  const [bundle] = await writeToBlob((sink) => writeBundle(entries, sink, { onProgress }));
  return bundle;
}

export function compare({ onProgress }: JobContext, { name, content }: NamedFile): Promise<Comparison> {
  return compareLayouts(content, { name: name.split('/').at(-1), onProgress });
}

/** Largest first, which leaves no gaps between pieces. */
function plan(pieces: readonly InspectedPiece[]): Deal {
  return planDeal(pieces, { order: 'largest' });
}

function zipProofs(deal: Deal, nameOf: (piece: PlacedPiece) => string): Promise<Blob> {
  return zip(
    deal.pieces.map((piece) => ({
      name: nameOf(piece),
      input: encodeProof({ proof: deal.prove(piece.slot) }),
    })),
  );
}

function summarise(deal: Deal): DealSummary {
  // Only Curio's deal API refuses a deal of one piece, and the page does not build for it.
  const warnings = deal.warnings.filter(({ code }) => code !== 'piece-count' || deal.pieces.length > 1);
  return {
    cid: pieceCid(deal).toString(),
    picture: pictureOf(deal.size, deal.pieces),
    warnings: warnings.map(({ message }) => message),
  };
}
