/** Reads a publication back, as `Files` or as its deals. @module */
import { openFiles as openFolderFiles } from '@x/car-deal/files';
import { isSamePiece, PieceHasher, pieceCid } from '@x/data-segment';
import {
  type AbortOptions,
  type ByteSource,
  chunksOf,
  type Files,
  type Item,
  StowageError,
} from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import {
  type Copies,
  findCopies,
  type ReadOptions,
  type StoredDeals,
} from './operations/read/stored-deals.ts';

export type { ByteSource, Files, Item, Trust } from '@x/primitives';

export { type ReadOptions, type StoredDeals, withPublishedDeals } from './operations/read/stored-deals.ts';

/** The files of a publication. */
export interface PublishedFiles extends Files {
  /** Each provider's copy of each deal, unverified. `createProviderRoute` of @x/car-deal serves them verified. */
  openCopies(): Promise<ByteSource[]>;
}

/**
 * Opens a published folder as `Files`, verified against the identifier. When a provider fails or sends wrong bytes,
 * the read goes on at the next one. Deals that hold no folder are opened as {@link dealsAsFiles} opens them.
 * @throws {StowageError} as `withPublishedDeals` does.
 * @example
 * ```js
 * import { openFiles } from '@x/pdp/files';
 *
 * export async function readNotes(identifier = '', rpc = '') {
 *   const files = await openFiles(identifier, { rpc });
 *   return new Response(files.read('notes.txt')).text();
 * }
 * ```
 */
export async function openFiles(identifier: string, options: ReadOptions): Promise<PublishedFiles> {
  const copies = await findCopies(identifier, options);
  const files = copies.root === undefined ? dealsAsFiles(copies) : await folderAsFiles(copies, options);
  return { ...files, openCopies: () => copies.openEach() };
}

async function folderAsFiles(copies: Copies, options: AbortOptions): Promise<Files> {
  let opened: Files | undefined;

  function withFolder<T>({ signal }: AbortOptions, use: (folder: Files) => Promise<T>): Promise<T> {
    return copies.tryEach(async () => {
      const folder =
        opened ?? (await openFolderFiles(copies.sources, { expected: copies.pieces.at(-1), signal }));
      opened = folder;
      return use(folder).catch((error) => {
        // The folder may have kept a page of its index from the provider that is at fault.
        opened = undefined;
        throw error;
      });
    });
  }

  return createFiles<Item>({
    trust: 'identifier',
    id: await withFolder(options, async ({ id }) => id),
    items: {
      stat: (name, work) => withFolder(work, (folder) => folder.stat(name, work)),
      list: (name, work) =>
        withFolder(work, async (folder) => {
          const items: Item[] = [];
          for await (const item of folder.list(name, work)) items.push(item);
          return items;
        }),
    },
    readRange({ name }, offset, length, write, work) {
      let done = 0;
      return withFolder(work, async (folder) => {
        const rest = folder.read(name, { ...work, offset: offset + done, length: length - done });
        for await (const chunk of chunksOf(rest)) {
          await write(chunk);
          done += chunk.length;
        }
      });
    },
  });
}

/**
 * Gives the deals themselves as `Files`, each named `PIECECID.deal` and checked against that CID. The identifier
 * vouches for the last CID. The others are taken on the node's word.
 */
export function dealsAsFiles({ pieces, sources }: StoredDeals): Files {
  return createFiles({
    trust: pieces.length === 1 ? 'identifier' : 'index',
    items: pieces.map((piece, position) => {
      const id = pieceCid(piece).toString();
      const source = sources[position] as ByteSource;
      return { name: `${id}.deal`, type: 'file' as const, size: source.size, id, piece, source, position };
    }),
    async readAll({ id, piece, source, position }, write, { signal }) {
      const hasher = new PieceHasher();
      for await (const chunk of chunksOf(source, { signal })) {
        hasher.update(chunk);
        await write(chunk);
      }
      if (isSamePiece(hasher.digest(), piece)) return;
      const message = `the bytes of deal ${position + 1} do not match its CID, ${id}`;
      throw new StowageError('DEAL_MISMATCH', message, { details: { deal: position + 1 } });
    },
  });
}
