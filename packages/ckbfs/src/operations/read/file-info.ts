import type { Script } from '@ckb-lumos/base';
import type { Version } from '../../format/cell-data.ts';
import { splitArgs } from '../../format/type-id.ts';
import { type FileId, formatUri } from '../../format/uri.ts';
import type { FileLookup } from '../chain.ts';
import { type FileState, openStates, type StateOptions } from './states.ts';

/** A file's identifiers, names, owner and checksum, as its cell records them. */
export interface FileInfo {
  /** Always names the file's newest state, so it stays the same after an append or a transfer. */
  readonly uri: string;
  /** Names the file as it is at this moment. Later appends do not change what this URI reads. */
  readonly stateUri: string;
  readonly typeId: string;
  readonly version: Version;
  readonly scripts: 'deployed' | 'own';
  /** Chosen by the publisher: never use it unchecked as a path. Bytes that are not UTF-8 read as U+FFFD. */
  readonly filename: string;
  /** Chosen by the publisher: never use it unchecked as a header. */
  readonly contentType: string;
  /** The Adler-32 of the whole content, unless the file has a custom hasher. */
  readonly checksum: number;
  readonly owner: Script;
  /** The shannons that the cell holds. */
  readonly capacity: bigint;
}

/**
 * Looks up a file's names, owner and checksum in its cell. It reads no content, and so verifies none.
 * @example
 * ```js
 * import { publishFile, readFileInfo } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const { uri } = await publishFile(chain, 'Hello', { filename: 'hello.txt' });
 * console.log((await readFileInfo(chain, uri)).filename); // hello.txt
 * ```
 */
export async function readFileInfo(
  lookup: FileLookup,
  uri: string | FileId,
  options: StateOptions = {},
): Promise<FileInfo> {
  return describeState(await (await openStates(lookup, options)).resolve(uri));
}

export function describeState({ cell, type, deployment, data }: Omit<FileState, 'transaction'>): FileInfo {
  const { typeId } = splitArgs(type);
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return {
    uri: formatUri({ typeId }),
    stateUri: formatUri({ txHash: cell.outPoint.txHash, index: Number(cell.outPoint.index) }),
    typeId,
    version: deployment.version,
    scripts: deployment.scripts,
    filename: decoder.decode(data.filename),
    contentType: decoder.decode(data.contentType),
    checksum: data.checksum,
    owner: { ...cell.cellOutput.lock },
    capacity: BigInt(cell.cellOutput.capacity),
  };
}
