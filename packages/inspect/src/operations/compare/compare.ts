/** How each of the five networks would hold one file. @module */
import { formatCkb } from '@x/ckbfs';
import {
  type AbortOptions,
  type ByteSource,
  chunksOf,
  createSha256,
  equalBytes,
  formatCount,
  formatSize,
  isStowageError,
  type Progress,
  type RandomAccess,
  StowageError,
  toByteSource,
} from '@x/primitives';
import { selectItems } from '@x/primitives/files';
import type { Layout, Protocol } from '../../formats/format.ts';
import { FORMATS } from '../../formats/index.ts';
import { MEMORY_SCRATCH, type Scratch } from '../../formats/scratch.ts';

/** How far one step has come through the file, in bytes. The count starts again with each step. */
export interface ComparisonProgress extends Progress {
  readonly step: 'hashing' | 'writing' | 'reading';
  /** Absent in the first step, which hashes the file. */
  readonly network?: string;
}

/** Options of {@link compareLayouts}. */
export interface CompareOptions extends AbortOptions {
  /** The file's name. Bundles and CKBFS store it, with the content type of its extension. Default: `file`. */
  readonly name?: string | undefined;
  readonly onProgress?: ((progress: ComparisonProgress) => void) | undefined;
}

/** A layout that was written, read back and found to give the same bytes. */
export interface HeldLayout extends Layout {
  readonly protocol: Protocol;
  readonly network: string;
  readonly verified: true;
  /** What `parts` counts, in the singular. */
  readonly partName: string;
  /** `storedSize` minus the file's size. Repeated blocks and zeros can make it negative. */
  readonly overhead: number;
}

/** A protocol that cannot hold the file, and why. */
export interface RefusedLayout {
  readonly protocol: Protocol;
  readonly network: string;
  readonly verified: false;
  readonly reason: { readonly code: string; readonly message: string };
}

/** The file, and one row for each protocol. */
export interface Comparison {
  readonly name: string;
  readonly size: number;
  readonly sha256: Uint8Array<ArrayBuffer>;
  readonly protocols: readonly (HeldLayout | RefusedLayout)[];
}

/** These codes mean that a protocol cannot hold the file. Any other error ends the comparison. */
const CANNOT_HOLD = ['EMPTY_CONTENT', 'OUT_OF_BOUNDS', 'LIMIT_EXCEEDED'];

/**
 * Lays a file out for each of the five networks, reads it back with that protocol's checks, and reports sizes
 * and costs. Nothing is sent anywhere. One layout at a time is held in memory; `compareOnDisk` uses files.
 * @example
 * ```js
 * import { compareLayouts } from '@x/inspect';
 *
 * const { protocols } = await compareLayouts(new Blob(['hello']), { name: 'hello.txt' });
 * for (const row of protocols) {
 *   console.log(row.network, row.verified ? row.storedSize : row.reason.message); // Filecoin 512
 * }
 * ```
 */
export async function compareLayouts(input: RandomAccess, options: CompareOptions = {}): Promise<Comparison> {
  return compareWith(MEMORY_SCRATCH, toByteSource(input), options);
}

export async function compareWith(
  scratch: Scratch,
  source: ByteSource,
  options: CompareOptions,
): Promise<Comparison> {
  const { name = 'file', signal, onProgress } = options;
  const { size } = source;
  const original = createSha256();
  const hashing = {
    signal,
    onProgress: (progress: Progress) => onProgress?.({ ...progress, step: 'hashing' }),
  };
  for await (const chunk of chunksOf(source, hashing)) original.update(chunk);
  const sha256 = original.digest();

  const protocols: (HeldLayout | RefusedLayout)[] = [];
  for (const { protocol, network, partName, layOut } of FORMATS.flatMap(({ trial }) => trial ?? [])) {
    const readBack = createSha256();
    let done = 0;
    const sink = (chunk: Uint8Array): void => {
      readBack.update(chunk);
      done += chunk.length;
      onProgress?.({ done, total: size, step: 'reading', network });
    };
    // A protocol may count its padding, or a second pass, so its count is scaled to the file's size.
    const onWrite = ({ done, total = size }: Progress): void =>
      onProgress?.({
        done: total && Math.floor((done / total) * size),
        total: size,
        step: 'writing',
        network,
      });
    try {
      const { files, ...layout } = await layOut({ name, source, scratch, signal, onProgress: onWrite });
      await files.readEach(await selectItems(files, { signal }), (_, copyTo) => copyTo(sink), { signal });
      if (!equalBytes(readBack.digest(), sha256)) {
        throw new StowageError(
          'HASH_MISMATCH',
          `the bytes read back from ${protocol} differ from the file's`,
        );
      }
      protocols.push({
        protocol,
        network,
        verified: true,
        ...layout,
        partName,
        overhead: layout.storedSize - size,
      });
    } catch (error) {
      if (!isStowageError(error) || !CANNOT_HOLD.includes(error.code)) throw error;
      protocols.push({
        protocol,
        network,
        verified: false,
        reason: { code: error.code, message: error.message },
      });
    } finally {
      await scratch.clear();
    }
  }
  return { name, size, sha256, protocols };
}

/** Says in a few words what a layout costs, such as `14 entry credits` or `rent on 128 KiB`. */
export function formatCost({ protocol, cost, chargedSize }: HeldLayout): string {
  if (cost?.unit === 'shannon') return formatCkb(cost.amount);
  if (cost !== null) return formatCount(Number(cost.amount), cost.unit);
  if (chargedSize !== undefined) return `rent on ${formatSize(chargedSize)}`;
  return protocol === 'ddrp-blob' ? 'a Handshake name' : 'by agreement';
}
