/** Follows the path of an `/ipfs` URL, through UnixFS folders and dag-cbor blocks. @module */
import type { CID } from 'multiformats/cid';
import { DAG_PB } from '../../format/block.ts';
import { DAG_CBOR, followCborPath } from '../../format/links.ts';
import type { UnixFsNode } from '../../format/unixfs-node.ts';
import type { DealSet } from '../read/deal-set.ts';
import { findBranch } from '../read/list-entries.ts';
import type { NodeCache } from '../read/node-cache.ts';
import { NodeReader } from '../read/node-reader.ts';
import { readBlock } from '../read/walk-dag.ts';

export interface ResolvedPath {
  /** The blocks that lead to `target`, in order. A client needs them to check the path. */
  readonly proof: readonly CID[];
  /** The root, and then what each step of the path leads to. */
  readonly steps: readonly CID[];
  readonly target: CID;
}

class RecordingReader extends NodeReader {
  readonly cids: CID[] = [];

  override read(cid: CID): Promise<UnixFsNode> {
    this.cids.push(cid);
    return super.read(cid);
  }
}

/** Returns `undefined` if nothing has this path. */
export async function resolvePath(
  set: DealSet,
  cache: NodeCache,
  root: CID,
  path: readonly string[],
  signal: AbortSignal,
): Promise<ResolvedPath | undefined> {
  const nodes = new RecordingReader(set, cache, { signal });
  const steps = [root];

  async function follow(cid: CID, parts: readonly string[]): Promise<ReturnType<typeof followCborPath>> {
    if (cid.code === DAG_CBOR) {
      const next = followCborPath(await readBlock(set, cid, signal), cid, parts);
      if (next?.cid !== cid) nodes.cids.push(cid);
      return next;
    }
    const [name = '', ...rest] = parts;
    if (cid.code !== DAG_PB || name.includes('/')) return undefined;
    const branch = await findBranch(nodes, { name: '', cid, dagSize: 0, depth: 0 }, name);
    return branch && { cid: branch.cid, rest };
  }

  let at: ReturnType<typeof followCborPath> = { cid: root, rest: path };
  while (at.rest.length > 0) {
    at = await follow(at.cid, at.rest);
    if (at === undefined) return undefined;
    steps.push(at.cid);
  }
  return { proof: nodes.cids, steps, target: at.cid };
}
