/** Arguments that name a piece or a deal by its CID, or a piece by its slot. @module */
import { existsSync } from 'node:fs';
import { type PieceReference, parsePiece, parsePieceCid } from '@x/data-segment';

export function isSlotNumber(argument: string): boolean {
  return /^\d+$/.test(argument.trim());
}

/** An existing file is taken as a file, even when it is named after a CID. */
export function isPieceCidArgument(argument: string): boolean {
  return /^ba[a-z2-7]{40,}$/i.test(argument.trim()) && !existsSync(argument);
}

export function parseSlotOrCid(argument: string): number | PieceReference {
  return isSlotNumber(argument) ? Number(argument) : parsePieceCid(argument);
}

/** A CID from the command line, with the size from another flag if one was given. */
export function parseReference(cid: string, size: number | undefined): PieceReference {
  return size === undefined ? parsePieceCid(cid) : parsePiece(cid, size);
}
