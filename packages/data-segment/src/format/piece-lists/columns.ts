/** Finds a table's CIDs and sizes by what its columns hold. Headings only decide between candidates. @module */
import { describeValue } from '@x/primitives';
import { isPieceSize, type Piece, pieceSizeFor } from '../piece.ts';
import { parsePiece, parsePieceCid } from '../piece-cid.ts';
import { isPieceCid, located, PIECE_CID, refuse, type Table } from './table.ts';

interface Column {
  readonly at: number;
  /** In lower case, with spaces between its words. */
  readonly heading: string;
}

/** How a column gives each row's padded size. A lower rank is more certain. */
interface SizeColumn extends Column {
  readonly rank: number;
  readonly sizes: readonly number[];
}

const PADDED = /(?<!un ?)padded|^piece ?size|^size ?pc/;
const PAYLOAD = /payload|\bcar|\braw|un ?padded/;
const NO_SIZE = /\b(id|offset|slot|epoch|sector|count|deal|aggregate)\b/;

export function piecesOf(table: Table): Piece[] {
  const { headings, rows } = table;
  if (rows.length === 0) return [];
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const columns = Array.from({ length: width }, (_, at) => {
    const heading = (headings[at] ?? '').replace(/([a-z])([A-Z])/g, '$1 $2').replace(/[\W_]+/g, ' ');
    return { at, heading: heading.toLowerCase().trim() };
  });
  const cids = cidColumn(table, columns);
  const cidAt = (row: number): string => rows[row]?.[cids.at] ?? '';
  const references = rows.map((_, row) => located(table.where(row), () => parsePieceCid(cidAt(row))));
  // Only a v1 CID needs a size. Beside a v2 CID, an empty cell is fine.
  const unsized = rows.flatMap((_, row) => (references[row]?.size === undefined ? [row] : []));
  const sizes = unsized.length === 0 ? [] : sizeColumn(table, columns, unsized).sizes;
  const padded = columns.find(({ heading }) => PADDED.test(heading) && !NO_SIZE.test(heading));
  const lengths = columns.find(({ heading }) => /^(payload|car|raw)( file)? ?(size|length)/.test(heading));

  let next = 0;
  return references.map((reference, row) => {
    const numberIn = (column?: Column): number => parseSize(column && rows[row]?.[column.at]);
    if (reference.size === undefined) {
      const [size, payloadSize] = [sizes[next++] as number, numberIn(lengths)];
      const isExact =
        /^\d+$/.test(rows[row]?.[lengths?.at ?? -1] ?? '') && pieceSizeFor(payloadSize) === size;
      return isExact ? { ...reference, size, payloadSize } : { ...reference, size };
    }
    const stated = numberIn(padded);
    const agrees = !isPieceSize(stated) || stated === reference.size;
    return agrees ? (reference as Piece) : located(table.where(row), () => parsePiece(cidAt(row), stated));
  });
}

function cidColumn({ rows, headings, where }: Table, columns: readonly Column[]): Column {
  const found = columns.filter(({ at }) => rows.some((row) => isPieceCid(row[at])));
  const own = found.filter(({ heading }) => !/aggregate|deal|file|name/.test(heading));
  const [first, ...others] = own.length > 0 ? own : found;
  if (first === undefined)
    return refuse(
      `${where(0)} of the piece list needs a cell that holds only a PieceCID, got ${describeValue(rows[0]?.find((cell) => PIECE_CID.test(cell)) ?? rows[0]?.join())}`,
    );
  // Tools often print both versions of one CID. The v2 CID is preferred, because it includes the size.
  const rootOf = ({ at }: Column): string =>
    located(where(0), () => parsePieceCid(rows[0]?.[at] ?? '').root.join());
  const rival = others.find((other) => rootOf(other) !== rootOf(first));
  if (rival !== undefined) {
    refuse(
      `the piece list has different PieceCIDs in ${nameOf(first, headings)} and ${nameOf(rival, headings)}; keep one of these columns`,
    );
  }
  return others.find(({ at }) => /^bafk/i.test(rows[0]?.[at] ?? '')) ?? first;
}

function sizeColumn(
  { rows, headings, where }: Table,
  columns: readonly Column[],
  wanted: number[],
): SizeColumn {
  const candidates = columns.flatMap((column): SizeColumn[] => {
    const { at, heading } = column;
    if (NO_SIZE.test(heading)) return [];
    const values = wanted.map((row) => parseSize(rows[row]?.[at]));
    const allPadded = values.every(isPieceSize);
    if (PADDED.test(heading) && allPadded) return [{ ...column, rank: 0, sizes: values }];
    // An unpadded size, 127 times a power of two, cannot be mistaken for a padded one.
    const padded = values.map((value) => (value / 127) * 128);
    if (padded.every(isPieceSize)) return [{ ...column, rank: 1, sizes: padded }];
    if (PADDED.test(heading)) {
      const row = wanted[values.findIndex((value) => !isPieceSize(value))] as number;
      const found = describeValue(rows[row]?.[at] ?? '');
      refuse(
        `${where(row)} of the piece list has the padded size ${found}, which is not a power of two written in full`,
      );
    }
    if (PAYLOAD.test(heading)) {
      const isExact = wanted.every((row) => /^\d{1,15}$/.test(rows[row]?.[at] ?? ''));
      return isExact ? [{ ...column, rank: 2, sizes: values.map((value) => pieceSizeFor(value)) }] : [];
    }
    return allPadded && !/file/.test(heading) ? [{ ...column, rank: 1, sizes: values }] : [];
  });
  const [best, ...others] = candidates.sort((a, b) => a.rank - b.rank);
  const remedy =
    'give a column the heading "padded size", or "payload size" if it holds the lengths of the files';
  if (best === undefined) {
    refuse(
      `${where(wanted[0] as number)} of the piece list has a v1 PieceCID, whose size is missing or ambiguous: ${remedy}`,
    );
  }
  // A payload may be shorter than its piece allows, as when the piece was padded up, but never longer.
  const contradicts = ({ rank, sizes }: SizeColumn): boolean =>
    sizes.some((size, i) =>
      rank === best.rank ? size !== best.sizes[i] : best.rank > 0 && size > (best.sizes[i] as number),
    );
  const rival = others.find(contradicts);
  if (rival === undefined) return best;
  return refuse(
    `the sizes in the piece list are ambiguous, as ${nameOf(best, headings)} and ${nameOf(rival, headings)} disagree: ${remedy}`,
  );
}

/** Reads `2048`, `2048.0`, `2,048`, `2.048E+03` and `2 KiB`. Anything else is NaN. */
function parseSize(cell = ''): number {
  // If a spreadsheet rounded this, the result is no power of two and is refused.
  if (/^\d[.,]\d+e\+?\d\d?$/i.test(cell)) return Number(cell.replace(',', '.'));
  const plain = /^\d{1,3}([,.'\s]\d{3})+$/.test(cell) ? cell.replace(/\D/g, '') : cell;
  const [, digits, unit = ' '] = /^(\d{1,19})(?:[.,]0{1,2})?\s*(?:([kmgt])ib|b)?$/i.exec(plain) ?? [];
  return Number(digits) * 1024 ** ' kmgt'.indexOf(unit.toLowerCase());
}

function nameOf({ at }: Column, headings: readonly string[]): string {
  return `column ${headings[at] ? describeValue(headings[at]) : at + 1}`;
}
