import { type Piece, pieceCid, pieceCidV1 } from '@x/data-segment';

export interface PieceSummary {
  readonly cid: string;
  readonly cidV1: string;
  readonly root: Uint8Array;
  readonly size: number;
}

/** How every piece and deal appears in JSON. */
export function summarise(piece: Piece): PieceSummary {
  return {
    cid: pieceCid(piece).toString(),
    cidV1: pieceCidV1(piece).toString(),
    root: piece.root,
    size: piece.size,
  };
}
