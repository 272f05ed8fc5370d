/** Shows a planned deal: its pieces, and a bar of what fills it. @module */
import { type Deal, pieceCid } from '@x/data-segment';
import type { Report } from '../../shell/command.ts';
import { count, fields, formatSize, paint, table } from '../../shell/format.ts';
import { summarise } from '../piece.ts';

const BAR_WIDTH = 64;
const LISTED_PIECES = 40;
const GLYPHS = { payload: '█', padding: '▒', gaps: '·', index: '≡' } as const;
const COLOURS = { payload: 'green', padding: 'yellow', gaps: 'dim', index: 'cyan' } as const;

type Part = keyof typeof GLYPHS;

export function describeDeal(
  deal: Deal,
  files: readonly { readonly name: string }[],
  written?: { readonly output: string; readonly proofPaths: readonly string[] | undefined },
): Report {
  const summary = summarise(deal);
  const pieces = deal.pieces.map((piece) => ({
    name: files[piece.input]?.name,
    cid: pieceCid(piece).toString(),
    slot: piece.slot,
    offset: piece.offset,
    size: piece.size,
    payloadSize: piece.payloadSize,
    proof: written?.proofPaths?.[piece.slot],
  }));
  const { usage, warnings } = deal;
  const index = { ...summarise(deal.index), offset: deal.index.offset, slots: deal.index.slots };

  function text(): string[] {
    const rows = pieces
      .slice(0, LISTED_PIECES)
      .map((row) => [row.slot, row.offset, formatSize(row.size), row.cid, row.name ?? '']);
    const unlisted = pieces.length - rows.length;
    return [
      ...table(['>slot', '>offset', '>size', 'piece', files.length > 0 ? 'file' : ''], rows),
      ...(unlisted > 0 ? [`and ${count(unlisted, 'more piece')}; --json lists all`] : []),
      '',
      barParts(deal)
        .map((part) => paint(COLOURS[part], GLYPHS[part]))
        .join(''),
      (Object.keys(GLYPHS) as Part[])
        .map((part) => `${paint(COLOURS[part], GLYPHS[part])} ${part} ${formatSize(usage[part])}`)
        .join('   '),
      '',
      ...fields({
        deal: summary.cid,
        v1: summary.cidV1,
        size: `${formatSize(deal.size)} padded, ${pieces.length.toLocaleString('en-US')} of ${count(index.slots, 'slot')} used`,
        written: written?.output,
      }),
      ...warnings.map(({ message }) => `${paint('yellow', 'warning')}: ${message}`),
    ];
  }

  return { json: { ...summary, pieces, index, usage, warnings }, text };
}

/** Each cell shows what fills most of it. The index always gets a cell, and so does some payload. */
function barParts(deal: Deal): Part[] {
  const cellSize = deal.size / BAR_WIDTH;
  const cells = Array.from({ length: BAR_WIDTH }, () => ({
    payload: 0,
    padding: 0,
    gaps: cellSize,
    index: 0,
  }));
  function fill(part: Part, start: number, end: number): void {
    for (let i = Math.floor(start / cellSize); i * cellSize < end; i++) {
      const cell = cells[i] as Record<Part, number>;
      const overlap = Math.min(end, (i + 1) * cellSize) - Math.max(start, i * cellSize);
      cell[part] += overlap;
      cell.gaps -= overlap;
    }
  }
  for (const { offset, size, payloadSize } of deal.pieces) {
    const payloadEnd = offset + (payloadSize === undefined ? size : (payloadSize * 128) / 127);
    fill('payload', offset, payloadEnd);
    fill('padding', payloadEnd, offset + size);
  }
  fill('index', deal.index.offset, deal.size);
  return cells.map((cell, i): Part => {
    if (cell.index > 0) return 'index';
    if (i === 0 && cell.payload > 0) return 'payload';
    if (cell.gaps > cellSize / 2) return 'gaps';
    return cell.payload >= cell.padding ? 'payload' : 'padding';
  });
}
