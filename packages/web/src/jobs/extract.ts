/** Copies files out of a container. A file that fails its check is never returned. @module */
import { type PieceReference, parsePieceCid, pieceCidV1, readPiece } from '@x/data-segment';
import { checkPaths, type Files, type Item } from '@x/primitives';
import { selectItems } from '@x/primitives/files';
import { writeToBlob, zip } from './blob-output.ts';
import type { JobContext } from './context.ts';
import { type Opening, openContainers } from './open.ts';

interface SavedFile {
  readonly name: string;
  readonly input: Blob;
}

export async function saveItem(context: JobContext, opening: Opening, name: string): Promise<Blob> {
  const files = await openContainers(opening);
  const [saved] = await readItems(context, files, await selectItems(files, { paths: [name] }));
  return (saved as SavedFile).input;
}

export async function saveAll(
  context: JobContext,
  opening: Opening,
  names: readonly string[],
): Promise<Blob> {
  const files = await openContainers(opening);
  const wanted = new Set(names);
  const items = await selectItems(files, {});
  const emptyFolders = findEmptyFolders(items);
  // A name such as ../x would lead out of the folder into which the zip file is unpacked.
  checkPaths([...names, ...emptyFolders]);
  const saved = await readItems(
    context,
    files,
    items.filter(({ name }) => wanted.has(name)),
  );
  return zip([...saved, ...emptyFolders.map((name) => ({ name: `${name}/` }))]);
}

function findEmptyFolders(items: readonly Item[]): string[] {
  const parents = new Set(items.map(({ name }) => name.slice(0, name.lastIndexOf('/') + 1)));
  return items
    .filter(({ name, type }) => type === 'folder' && !parents.has(`${name}/`))
    .map(({ name }) => name);
}

/**
 * Saves a bare piece without its padding.
 * @param answer the file's v2 PieceCID, or its length if `chosen` says which piece it is.
 */
export async function saveExactPiece(
  context: JobContext,
  deal: File,
  answer: string,
  chosen: string | undefined,
): Promise<Blob> {
  const piece = exactPiece(answer.trim(), chosen);
  return (await writeToBlob((sink) => readPiece(deal, piece, sink, context)))[0];
}

function exactPiece(answer: string, chosen: string | undefined): PieceReference {
  if (chosen !== undefined && /^\d[\d,]*$/.test(answer))
    return { ...parsePieceCid(chosen), payloadSize: Number(answer.replaceAll(',', '')) };
  const piece = parsePieceCid(answer);
  if (piece.payloadSize === undefined)
    throw new Error('that is a v1 PieceCID, which holds no length; the v2 form starts with bafk');
  if (chosen !== undefined && pieceCidV1(piece).toString() !== chosen)
    throw new Error('that is the PieceCID of another piece');
  return piece;
}

async function readItems(
  { onProgress }: JobContext,
  files: Files,
  items: readonly Item[],
): Promise<SavedFile[]> {
  const saved: SavedFile[] = [];
  await files.readEach(
    items,
    async ({ name }, copyTo) => saved.push({ name, input: (await writeToBlob(copyTo))[0] }),
    { onProgress },
  );
  return saved;
}
