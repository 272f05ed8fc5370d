/** Tells which deals a set has, and which of them hold each file. @module */
import { pieceCid } from '@x/data-segment';
import { type DealSet, versionOf } from './deal-set.ts';
import type { Entry } from './list-entries.ts';
import type { NodeReader } from './node-reader.ts';
import { isUnreadable, locateFiles } from './read-files.ts';

/** A deal of a set, whether or not it was given. */
export interface ListedDeal {
  /** Its place in the set, from 1. */
  readonly number: number;
  /** Its PieceCID (v2), or empty text if nothing that is left names it. */
  readonly cid: string;
  /** The version that it was written for. */
  readonly version: number;
}

/** Gives none for deals that were scanned. */
export async function listDeals(set: DealSet): Promise<ListedDeal[]> {
  const deals: ListedDeal[] = [];
  for (const position of set.catalogue === undefined ? [] : set.sources.keys()) {
    const piece = await set.catalogue?.pieceAt(position);
    const cid = piece === undefined ? '' : pieceCid(piece).toString();
    deals.push({ number: position + 1, cid, version: versionOf(set, position).number });
  }
  return deals;
}

/** The same entries, with `deals` for each file whose blocks can all be located. */
export async function addDeals(set: DealSet, nodes: NodeReader, entries: Entry[]): Promise<Entry[]> {
  const listed = await listDeals(set);
  if (listed.length === 0) return entries;
  const files = entries.filter((entry) => entry.type === 'file' && !isUnreadable(entry));
  // Most files lie in one deal, and share their list.
  const single = listed.map(({ cid }) => [cid]);
  const found = new Map<Entry, readonly string[] | undefined>();
  for await (const { file, deals, fault } of locateFiles(set, nodes, files)) {
    const lists = [...deals].sort((a, b) => a - b).map((position) => single[position] ?? []);
    if (fault === undefined) found.set(file, lists.length === 1 ? lists[0] : lists.flat());
  }
  return entries.map((entry) => (found.has(entry) ? { ...entry, deals: found.get(entry) } : entry));
}
