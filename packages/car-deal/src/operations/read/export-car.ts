/** Writes the folder in a set of deals as one plain CAR. @module */
import type { Cid } from '@x/data-segment';
import { isStowageError, type RandomAccess, type Sink, toByteSource, withSink } from '@x/primitives';
import { encodeHeader } from '../../format/car.ts';
import { parseCid } from '../../format/cid-text.ts';
import { findAffectedFiles } from './affected-files.ts';
import { withFileNames } from './file-faults.ts';
import { type OpenFolderOptions, openSet, type VerifiedAgainst } from './open-set.ts';
import { readSections, type Selection, walk } from './walk-dag.ts';

/** What {@link exportCar} wrote. */
export interface ExportedCar {
  /** One CID, unless the deals hold several unrelated CARs. */
  readonly roots: readonly Cid[];
  /** The folders above the root, or empty text. A CAR has no place for their names. */
  readonly rootPath: string;
  readonly verifiedAgainst: VerifiedAgainst;
  readonly blockCount: number;
  /** The CAR's length in bytes. */
  readonly size: number;
}

/**
 * Writes the folder in a deal or a set of deals as one CAR of version 1, which IPFS tools can read. Each block is
 * verified and written once, depth first. With the option `root`, it writes only that file or folder.
 * @throws {StowageError} as `openFolder` does, and `MISSING_BLOCK` or `BLOCK_MISMATCH`. Discard the output then.
 * @example
 * ```js
 * import { writeFolder } from '@x/car-deal';
 * import { exportCar } from '@x/car-deal/provider';
 * import { createMemorySink } from '@x/primitives';
 *
 * const deal = createMemorySink();
 * await writeFolder([{ name: 'a.txt', content: 'hello' }], deal);
 * console.log((await exportCar(deal.blob(), createMemorySink())).blockCount); // 2
 * ```
 */
export function exportCar(
  deals: RandomAccess | readonly RandomAccess[],
  sink: Sink,
  options: OpenFolderOptions = {},
): Promise<ExportedCar> {
  const { signal, onProgress } = options;
  return withSink(sink, options, async (write) => {
    const root = options.root === undefined ? undefined : parseCid(options.root, 'the root');
    const sources = [deals].flat().map(toByteSource);
    const { set, roots, verifiedAgainst } = await openSet(sources, {
      ...options,
      root,
      onProgress: undefined,
    });
    const header = encodeHeader(...roots.map(({ bytes }) => bytes));
    let size = header.length;
    let blockCount = 0;
    await write(header);
    const selections = roots.map((cid): Selection => ({ cid, scope: 'all' }));
    const rootPath = roots[0]?.equals(set.roots[0]) ? set.prefix : '';
    try {
      for await (const section of readSections(set, walk(set, selections, { signal }), { signal })) {
        for (const chunk of section) {
          size += chunk.length;
          await write(chunk);
        }
        blockCount++;
        onProgress?.({ done: size });
      }
    } catch (error) {
      if (!isStowageError(error) || typeof error.details.cid !== 'string') throw error;
      const { multihash } = parseCid(error.details.cid, "a block's CID");
      const tops = roots.map((root) => ({ root, rootPath }));
      const [names = []] = await findAffectedFiles(set, tops, [[multihash]], signal);
      throw names.length === 0 ? error : withFileNames(error, names);
    }
    return { roots, rootPath, verifiedAgainst, blockCount, size };
  });
}
