/** Text for people. @module */
import { styleText } from 'node:util';
import { escapeText, formatHex } from '@x/primitives';

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

/** `1536` is `1.5 KiB`. */
export function formatSize(bytes: number): string {
  const unit = Math.max(
    0,
    UNITS.findLastIndex((_, power) => bytes >= 1024 ** power),
  );
  return `${Number((bytes / 1024 ** unit).toFixed(1))} ${UNITS[unit]}`;
}

/** `1,024 pieces`, `1 entry`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount.toLocaleString('en-US')} ${amount === 1 ? noun : plural}`;
}

/** One line of JSON, in which bytes are hex and a `bigint` is a decimal string. */
export function formatJson(document: object): string {
  return JSON.stringify(document, function (this: Record<string, unknown>, key, value) {
    // Looks at the original, because a Buffer has been through its `toJSON` by now.
    if (this[key] instanceof Uint8Array) return formatHex(this[key]);
    return typeof value === 'bigint' ? String(value) : value;
  });
}

export function paint(colour: Parameters<typeof styleText>[0], text: string): string {
  const wanted = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return wanted ? styleText(colour, text) : text;
}

type Cell = string | number | bigint;

/** Escapes and aligns cells under `headings`. A heading that starts with `>` aligns its column right. */
export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const [head = '', ...body] = align(
    [headings.map((heading) => heading.replace(/^>/, '')), ...rows],
    headings.map((heading) => heading.startsWith('>')),
  );
  return [paint('dim', head), ...body];
}

/** One escaped, aligned line for each label that has a value. */
export function fields(values: Readonly<Record<string, Cell | undefined>>): string[] {
  const rows = Object.entries(values).filter((row): row is [string, Cell] => row[1] !== undefined);
  return align(rows, [false, false]);
}

function align(rows: readonly (readonly Cell[])[], alignsRight: readonly boolean[]): string[] {
  const cells = rows.map((row) => row.map((cell) => escapeText(String(cell))));
  const widths = alignsRight.map((_, i) =>
    cells.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0),
  );
  const padded = (cell: string, i: number): string => {
    if (alignsRight[i]) return cell.padStart(widths[i] ?? 0);
    return i === widths.length - 1 ? cell : cell.padEnd(widths[i] ?? 0);
  };
  return cells.map((row) => row.map(padded).join('  ').trimEnd());
}
