/** Lists of pieces, as people and aggregators keep them. @module */
import { decodeText, describeValue, Field, isStowageError, StowageError } from '@x/primitives';
import type { Piece } from './piece.ts';
import { parsePiece } from './piece-cid.ts';

export interface PieceList {
  readonly pieces: Piece[];
  /** The aggregate that a manifest says the pieces form. */
  readonly deal?: Piece;
}

const CODE = 'INVALID_PIECE_LIST';

/**
 * Reads one PieceCID a line (v1 followed by its padded size; `#` starts a comment), Storacha's
 * download manifest, or JSON with `pieces: [{cid}]` as the `stowage` command prints it.
 * @throws {StowageError} `INVALID_PIECE_LIST`, naming the line.
 */
export function parsePieceList(saved: string | Uint8Array): PieceList {
  const text = decodeText(saved, 'the piece list');
  const list = text.startsWith('{')
    ? parseManifest(Field.parseJson(text, CODE, 'the piece list'))
    : { pieces: text.split('\n').flatMap((line, i) => parseLine(line, `line ${i + 1} of the piece list`)) };
  // A failed export leaves an empty file, which must not become an empty deal.
  if (list.pieces.length === 0) throw new StowageError(CODE, 'the piece list names no piece');
  return list;
}

function parseManifest(manifest: Field): PieceList {
  const read = (cid: Field): Piece => located('the piece list', () => parsePiece(cid.string()));
  const [list, key] = manifest.has('piece_list') ? ['piece_list', 'pcid_v2'] : ['pieces', 'cid'];
  const pieces = manifest
    .get(list)
    .list()
    .map((item) => read(item.get(key)));
  return manifest.has('frc58_aggregate')
    ? { pieces, deal: read(manifest.get('frc58_aggregate')) }
    : { pieces };
}

function parseLine(line: string, where: string): Piece[] {
  // Spreadsheets put commas, semicolons, tabs and quotes around the two columns.
  const [cid, size, ...rest] = line.split('#', 1)[0]?.match(/[^\s,;"]+/g) ?? [];
  if (cid === undefined) return [];
  if (rest.length > 0 || (size !== undefined && !/^\d+$/.test(size))) {
    const expected = 'a PieceCID and at most its padded size in plain digits';
    throw new StowageError(CODE, `${where} must hold ${expected}, got ${describeValue(line)}`);
  }
  return [located(where, () => parsePiece(cid, size === undefined ? undefined : Number(size)))];
}

function located(where: string, parse: () => Piece): Piece {
  try {
    return parse();
  } catch (cause) {
    throw isStowageError(cause) ? new StowageError(CODE, `${where}: ${cause.message}`, { cause }) : cause;
  }
}
