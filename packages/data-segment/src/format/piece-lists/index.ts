/** Reads lists of pieces, as people, spreadsheets and data-preparation tools save them. @module */
import { checkFormat, decodeText, Field, StowageError } from '@x/primitives';
import { isPieceSize, type Piece } from '../piece.ts';
import { parsePiece } from '../piece-cid.ts';
import { piecesOf } from './columns.ts';
import {
  INVALID_LIST,
  located,
  PIECE_CID,
  refuse,
  type Table,
  tableOfRecords,
  tableOfText,
} from './table.ts';

const PLAN_FORMAT = 'stowage-deal-plan';

/** What `parsePieceList` found. */
export interface PieceList {
  readonly pieces: Piece[];
  /** The deal that a manifest or a saved plan says the pieces form, in this order. */
  readonly deal?: Piece;
  /** Present only for a saved plan: the name of each piece's file, where the plan has one. */
  readonly names?: readonly (string | undefined)[];
}

/**
 * Reads a list of pieces, and tells its form from its content:
 * - one PieceCID a line, a v1 CID followed by its padded size; `#` starts a comment;
 * - a table with any other columns, separated by commas, semicolons, tabs or spaces;
 * - a JSON list of CIDs or objects, JSON lines, or Storacha's download manifest;
 * - the output of `boostx commp`, `stowage piece` or `stowage deal plan --json`.
 * @throws {StowageError} `INVALID_PIECE_LIST`, naming the line, also when a size is ambiguous.
 * @example
 * ```js
 * import { parsePieceList } from '@x/data-segment';
 *
 * const { pieces } = parsePieceList(`file,piece cid,padded size
 * a.car,baga6ea4seaqeh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna,256`);
 * console.log(pieces[0].size); // 256
 * ```
 */
export function parsePieceList(saved: string | Uint8Array): PieceList {
  const text = readText(saved);
  const list = /^[[{]/.test(text) ? readJson(text) : { pieces: readLines(text) ?? piecesOf(readTable(text)) };
  // A failed export leaves an empty file, which must not become an empty deal.
  return list.pieces.length > 0 ? list : refuse('the piece list names no piece');
}

/** Spreadsheets often save in a legacy code page. CIDs and sizes are ASCII in all of those. */
function readText(saved: string | Uint8Array): string {
  try {
    return decodeText(saved, 'the piece list');
  } catch (error) {
    const text = new TextDecoder().decode(saved as Uint8Array);
    if (!PIECE_CID.test(text)) throw error;
    return decodeText(text);
  }
}

/** The simplest form, where each line stands alone. Gives `undefined` if any line holds more. */
function readLines(text: string): Piece[] | undefined {
  const pieces: Piece[] = [];
  for (const [i, line] of text.split('\n').entries()) {
    const [cid, size, ...rest] = line.split('#', 1)[0]?.match(/[^\s,;"]+/g) ?? [];
    if (cid === undefined) continue;
    if (rest.length > 0 || !/^\w{50,}$/.test(cid) || !/^\d*$/.test(size ?? '')) return undefined;
    // The table reader also knows unpadded sizes, and explains a size that is missing or ambiguous.
    if (/^baga/i.test(cid) && !isPieceSize(Number(size))) return undefined;
    pieces.push(located(`line ${i + 1}`, () => parsePiece(cid, size === undefined ? size : Number(size))));
  }
  return pieces;
}

function readTable(text: string): Table {
  // The text output of `deal plan` shows only the first pieces, and the deal's own CID would be read as a piece.
  if (/^deal +bafk\w+\nv1 /m.test(text))
    refuse('the piece list is the text of a plan; save the plan with --json');
  if (/"usage": *\{/.test(text))
    refuse('the piece list is a plan with other text before it; keep only the JSON');
  const [, ...reports] = text.split(/^ *CommP CID:/im);
  if (reports.length === 0) return tableOfText(text);
  // `boostx commp` prints a few "label: value" lines for each file.
  const pairs = (report: string): string[][] => `cid:${report}`.split('\n').map((line) => line.split(':'));
  return tableOfRecords(reports.map((report) => Object.fromEntries(pairs(report))));
}

function readJson(text: string): PieceList {
  const isJsonLines = /^\{.*\}\s*\n\s*\{/.test(text);
  const json = isJsonLines ? `[${text.split('\n').filter((line) => line.trim())}]` : text;
  const document = Field.parseJson(json, INVALID_LIST, 'the piece list');
  if (document.has('deals') && !document.has('pieces')) {
    const message =
      'the piece list is a plan for several deals; save one item of its "deals" as a file of its own';
    throw new StowageError(INVALID_LIST, message, { details: { reason: 'several-deals' } });
  }
  // A plan that does not name its format has version 1.
  const namesFormat = document.has('format') && document.get('format').value === PLAN_FORMAT;
  if (namesFormat) checkFormat(document, PLAN_FORMAT, 1);
  if (namesFormat || (document.has('cid') && document.has('pieces'))) return readPlan(document);
  const pieces = piecesOf(tableOfRecords(recordsOf(document)));
  return document.has('frc58_aggregate')
    ? { pieces, deal: readCid(document.get('frc58_aggregate')) }
    : { pieces };
}

function readPlan(plan: Field): PieceList {
  const items = plan.get('pieces').list();
  return {
    pieces: items.map((item) => readCid(item.get('cid'))),
    deal: readCid(plan.get('cid')),
    names: items.map((item) => item.get('name').optional?.string()),
  };
}

function readCid(cid: Field): Piece {
  return located('a CID', () => parsePiece(cid.string()));
}

/** The document if it is a list, or else the list of pieces in it, or else the document as one record. */
function recordsOf(document: Field): unknown[] {
  if (Array.isArray(document.value)) return document.value;
  const lists = Object.entries(document.value as object).filter(([, value]) => Array.isArray(value));
  const named = lists.length === 1 ? lists : lists.filter(([key]) => /piece/i.test(key));
  return named.length === 1 ? named[0]?.[1] : [document.value];
}
