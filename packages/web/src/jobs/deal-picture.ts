/** Reduces a deal of any number of pieces to the few areas that can be seen on a screen. @module */
import { indexGeometry } from '@x/data-segment';

type AreaKind = 'payload' | 'padding' | 'damaged' | 'index';

interface Area {
  readonly kind: AreaKind;
  readonly offset: number;
  size: number;
}

/** All sizes and offsets are in padded bytes. */
export interface DealPicture {
  readonly size: number;
  readonly areas: readonly Area[];
  /** Where a piece starts, for the pieces that are wide enough to be told apart. */
  readonly edges: readonly number[];
  readonly totals: Readonly<Record<AreaKind | 'gaps', number>>;
}

interface PlacedPiece {
  readonly offset: number;
  readonly size: number;
  /** A deal's index does not record this, so a piece without it is drawn as all data. */
  readonly payloadSize?: number | undefined;
  readonly isDamaged?: boolean;
}

/** More steps than a wide screen has pixels. */
const RESOLUTION = 4096;

export function pictureOf(size: number, pieces: readonly PlacedPiece[]): DealPicture {
  const index = indexGeometry(size);
  const areas: Area[] = [{ kind: 'index', offset: index.offset, size: index.size }];
  const totals = { payload: 0, padding: 0, damaged: 0, gaps: index.offset, index: index.size };

  function add(kind: AreaKind, offset: number, length: number): void {
    totals[kind] += length;
    totals.gaps -= length;
    const last = areas.at(-1) as Area;
    const joinsLast =
      last.offset + last.size === offset && last.size < size / RESOLUTION && kind !== 'damaged';
    if (joinsLast) last.size += length;
    else if (length > 0) areas.push({ kind, offset, size: length });
  }

  for (const piece of pieces) {
    const data = piece.payloadSize === undefined ? piece.size : Math.ceil((piece.payloadSize * 128) / 127);
    add(piece.isDamaged ? 'damaged' : 'payload', piece.offset, data);
    add('padding', piece.offset + data, piece.size - data);
  }
  const edges = pieces
    .filter((piece) => piece.offset > 0 && piece.size >= size / 128)
    .map(({ offset }) => offset);
  return { size, areas, edges, totals };
}
