/** Text for people. On a terminal it is laid out to fit the width; for a pipe or a file, each row stays one line. @module */
import { styleText } from 'node:util';
import { escapeText, formatHex } from '@x/primitives';

export { formatCount as count, formatNumber, formatSize } from '@x/primitives';

const GAP = '  ';

/** One line of JSON, in which bytes are hex and a `bigint` is a decimal string. */
export function formatJson(document: object): string {
  return JSON.stringify(document, function (this: Record<string, unknown>, key, value) {
    // Looks at the original, because a Buffer has been through its `toJSON` by now.
    if (this[key] instanceof Uint8Array) return formatHex(this[key]);
    return typeof value === 'bigint' ? String(value) : value;
  });
}

/** Colours the text, if stdout is a terminal and the user has not turned colour off. */
export function paint(colour: Parameters<typeof styleText>[0], text: string): string {
  const wanted = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return wanted ? styleText(colour, text) : text;
}

/** The number of columns to fit. There is no limit unless the stream is a terminal. */
export function terminalWidth(stream: NodeJS.WriteStream = process.stdout): number {
  return stream.isTTY ? stream.columns || 80 : Number.POSITIVE_INFINITY;
}

/** Breaks text at spaces. A word that is too long, such as a hash, gets a line to itself and is never cut. */
export function wrap(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Joins lines for a stream, and breaks those that are wider than its terminal. Later parts are indented. */
export function fitLines(lines: readonly string[], stream: NodeJS.WriteStream): string {
  const width = terminalWidth(stream);
  const fitted = lines.map((line) => {
    // A coloured line comes from a table, which has been fitted already.
    if (line.length <= width || line.includes('\x1b')) return line;
    const indent = /^ */.exec(line)?.[0] ?? '';
    return indent + wrap(line.trimStart(), width - indent.length - GAP.length).join(`\n${indent}${GAP}`);
  });
  return fitted.map((line) => `${line}\n`).join('');
}

type Cell = string | number | bigint;

/**
 * Escapes and aligns cells under `headings`. A heading that starts with `>` aligns its column right.
 * If the table is too wide, its widest columns move to lines of their own under each row.
 */
export function table(
  headings: readonly string[],
  rows: readonly (readonly Cell[])[],
  width: number = terminalWidth(),
): string[] {
  const cells = [headings.map((heading) => heading.replace(/^>/, '')), ...rows].map((row) =>
    row.map(escapeCell),
  );
  const columns = headings.map((heading, index) => ({
    index,
    alignsRight: heading.startsWith('>'),
    width: cells.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), 0),
  }));
  const inline = [...columns];
  while (
    inline.length > 1 &&
    inline.reduce((sum, column) => sum + column.width + GAP.length, -GAP.length) > width
  ) {
    const widest = inline.reduce((best, column) => (column.width > best.width ? column : best));
    inline.splice(inline.indexOf(widest), 1);
  }
  const below = columns.filter((column) => !inline.includes(column));
  return cells.flatMap((row, rowIndex) => {
    const aligned = inline.map(({ index, alignsRight, width }) =>
      (row[index] ?? '')[alignsRight ? 'padStart' : 'padEnd'](width),
    );
    const lines = [
      aligned.join(GAP).trimEnd(),
      ...below.flatMap(({ index }) => indented(row[index] ?? '', width)),
    ];
    return rowIndex === 0 ? lines.map((line) => paint('dim', line)) : lines;
  });
}

/** One escaped, aligned line for each label that has a value. A value that does not fit beside its label goes under it. */
export function fields(
  values: Readonly<Record<string, Cell | undefined>>,
  width: number = terminalWidth(),
): string[] {
  const rows = Object.entries(values).flatMap(([label, value]) =>
    value === undefined ? [] : [[escapeText(label), escapeCell(value)] as const],
  );
  const indent = rows.reduce((most, [label]) => Math.max(most, label.length), 0) + GAP.length;
  return rows.flatMap(([label, value]) => {
    const lines = wrap(value, width - indent);
    if (lines.some((line) => indent + line.length > width)) return [label, ...indented(value, width)];
    return lines.map((line, i) => ((i === 0 ? label : '').padEnd(indent) + line).trimEnd());
  });
}

/** Wraps and indents text. An identifier that would fit only without the indent is not indented. */
function indented(text: string, width: number): string[] {
  if (text === '') return [];
  return wrap(text, width - GAP.length).map((line) => (line.length + GAP.length > width ? line : GAP + line));
}

function escapeCell(cell: Cell): string {
  return escapeText(String(cell));
}
