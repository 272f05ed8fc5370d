/** Turns text and JSON into rows of cells, whatever separates them. @module */
import { describeValue, isStowageError, StowageError } from '@x/primitives';

export interface Table {
  /** Empty if the table has none. */
  readonly headings: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Names a row in messages. */
  where(row: number): string;
}

export const INVALID_LIST = 'INVALID_PIECE_LIST';
export const PIECE_CID: RegExp = /(?:baga6ea4sea|bafkzcib)\w*/i;
/** Also matches a damaged CID, so that its line is reported and not passed over as a title. */
const ANY_CID = /[a-z2-7]{40}|baga6|bafkz/i;

/** The label of a spreadsheet's row of sums. */
const TOTAL = /^(?:(?:grand )?totals?|sum):?$/i;

/** Lines before the first CID are a title, and the last of them is the header. */
export function tableOfText(text: string): Table {
  const lines = text.split('\n');
  const isData = (line: string): boolean => ANY_CID.test(line) && !line.trimStart().startsWith('#');
  const sample =
    lines.find(isData) ?? refuse(`the piece list names no piece; it starts ${describeValue(text)}`);
  const all = splitRows(text, lines, sample);
  const rows: string[][] = [];
  const lineNumbers: number[] = [];
  let headings: string[] = [];
  let next = 1;
  for (const untrimmed of all) {
    const line = next;
    const [first, ...more] = untrimmed.join().split('\n');
    next += 1 + more.length;
    // A quotation mark that is never closed would otherwise swallow the rows after it.
    if (more.filter((part) => PIECE_CID.test(part)).length > (PIECE_CID.test(first ?? '') ? 0 : 1)) {
      refuse(`line ${line} of the piece list opens a quotation mark and does not close it`);
    }
    const cells = untrimmed.map((cell) => cell.trim());
    const isDecoration = cells.every((cell) => /^(?:[-:=]*|```\w*)$/.test(cell));
    const isTotal =
      rows.length > 0 && cells.some((cell) => TOTAL.test(cell)) && !cells.some((cell) => ANY_CID.test(cell));
    // A row may start with a file name such as "#1.car", so a comment must start with "# " or with "#" and a CID.
    const isComment =
      /^#(\s|ba[gf])/.test(cells[0] ?? '') || (cells[0]?.startsWith('#') && cells.length === 1);
    if (isDecoration || isTotal || isComment || cells.join() === headings.join()) continue;
    if (rows.length === 0 && !cells.some((cell) => ANY_CID.test(cell) || /^\d{3,}$/.test(cell)))
      headings = cells;
    else if (headings.length === 0 && cells.length > (rows[0] ?? cells).length) {
      refuse(`line ${line} of the piece list has more columns than the first line`);
    } else lineNumbers[rows.push(cells) - 1] = line;
  }
  return { headings, rows, where: (row) => `line ${lineNumbers[row]}` };
}

/** The separator is whichever one stands next to a CID, as no CID contains one. */
function splitRows(text: string, lines: readonly string[], sample: string): string[][] {
  const [before = '', after = ''] = sample.trim().split(PIECE_CID);
  const separator = /^[" ]*([,;\t|])/.exec(after)?.[1] ?? /([,;\t|])[" ]*$/.exec(before.slice(-40))?.[1];
  if (separator !== undefined) return parseRows(text, separator);
  // In aligned columns a single space belongs to its cell, as in "2 KiB".
  const gap = before.endsWith('  ') || after.startsWith('  ') ? / {2,}/ : /\s+/;
  const isOneColumn = /^"?$/.test(before) && /^"?$/.test(after);
  const split = (line: string): string[] => (isOneColumn ? [line] : line.split(gap));
  return lines.map((line) => split(line.trim().replaceAll('"', '')));
}

/** Cells may be quoted as in RFC 4180. A quotation mark that is never closed runs to the end of the text. */
export function parseRows(text: string, separator: string): string[][] {
  const rows: string[][] = [[]];
  const cellAndEnd = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"?|([^${separator}\\n]*))(.?)`, 'gs');
  for (const [, quoted, plain = '', end] of text.matchAll(cellAndEnd)) {
    rows.at(-1)?.push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === '') break;
    if (end === '\n') rows.push([]);
  }
  return rows;
}

/** Each record is a CID, a list of cells or an object. A link, `{"/": cid}`, counts as its CID. */
export function tableOfRecords(records: readonly unknown[]): Table {
  const columns = new Map<string, number>();
  const rows = records.map((record) => {
    const row: string[] = [];
    for (const [key, value] of Object.entries(typeof record === 'object' ? (record ?? {}) : [record])) {
      const cell = value?.['/'] ?? value;
      if (!columns.has(key)) columns.set(key, columns.size);
      row[columns.get(key) as number] = typeof cell === 'object' ? '' : String(cell).trim();
    }
    return row;
  });
  return { headings: [...columns.keys()], rows, where: (row) => `item ${row + 1}` };
}

export function isPieceCid(cell: string | undefined): boolean {
  return cell !== undefined && PIECE_CID.exec(cell)?.[0] === cell;
}

/** Adds the place in the list to an error of `parse`. */
export function located<T>(where: string, parse: () => T): T {
  try {
    return parse();
  } catch (cause) {
    if (!isStowageError(cause)) throw cause;
    throw new StowageError(INVALID_LIST, `${where} of the piece list: ${cause.message}`, { cause });
  }
}

export function refuse(message: string): never {
  throw new StowageError(INVALID_LIST, message);
}
