/** Shows a planned deal: its pieces, and a bar of what fills it. @module */
import { type Deal, type DealWarning, type PlacedPiece, pieceCid } from '@x/data-segment';
import { escapeText } from '@x/primitives';
import type { Report } from '../../shell/command.ts';
import { count, fields, formatNumber, formatSize, paint, table } from '../../shell/format.ts';
import { summarise } from '../piece-summary.ts';

const BAR_WIDTH = 64;
const LISTED_ROWS = 40;
const GLYPHS = { payload: '█', padding: '▒', gaps: '·', index: '≡' } as const;
const COLOURS = { payload: 'green', padding: 'yellow', gaps: 'dim', index: 'cyan' } as const;

const PARTS = Object.keys(GLYPHS) as Part[];

type Part = keyof typeof GLYPHS;
type Named = readonly { readonly name: string }[];

export interface Written {
  readonly output: string;
  readonly proofPaths: readonly string[] | undefined;
}

export function describeDeal(deal: Deal, files: Named, written?: Written): Report {
  function text(): string[] {
    const rows = deal.pieces.slice(0, LISTED_ROWS).map((piece) => pieceRow(piece, files));
    const { cid, cidV1 } = summarise(deal);
    return [
      ...table(['>slot', '>offset', '>size', 'piece', files.length > 0 ? 'file' : ''], rows),
      ...unlisted(deal.pieces.length, 'more piece'),
      '',
      barParts(deal).map(glyphOf).join(''),
      PARTS.map((part) => `${glyphOf(part)} ${part} ${formatSize(deal.usage[part])}`).join('   '),
      '',
      ...fields({
        deal: cid,
        v1: cidV1,
        size: `${formatSize(deal.size)} padded, ${formatNumber(deal.pieces.length)} of ${count(deal.index.slots, 'slot')} used`,
        written: written?.output,
      }),
      ...shownWarnings(deal).map((warning) => warningLine(warning, deal, files)),
    ];
  }

  return {
    get json() {
      return dealJson(deal, files, written?.proofPaths);
    },
    text,
  };
}

/** The deals that `--split` planned: one line each, and in JSON a whole plan each. */
export function describeDeals(deals: readonly Deal[], files: Named): Report {
  function text(): string[] {
    const rows = deals.slice(0, LISTED_ROWS).map(dealRow);
    const pieces = deals.reduce((sum, deal) => sum + deal.pieces.length, 0);
    return [
      ...table(['deal', '>pieces', '>full'], rows),
      ...unlisted(deals.length, 'more deal'),
      '',
      `${count(pieces, 'piece')} in ${count(deals.length, 'deal')} of ${formatSize(deals[0]?.size ?? 0)}; --json says which piece goes where`,
      ...warningLines(deals, files),
    ];
  }

  function* plans(): Generator<object> {
    for (const deal of deals) yield dealJson(deal, files);
  }

  return { json: {}, longList: { key: 'deals', items: plans() }, text };
}

/** Shows each kind of warning once, for the first deal that has it. */
export function warningLines(deals: readonly Deal[], files: Named): string[] {
  const lines = new Map<string, string>();
  for (const [i, deal] of deals.entries()) {
    for (const warning of shownWarnings(deal)) {
      if (!lines.has(warning.code))
        lines.set(warning.code, warningLine(warning, deal, files, `deal ${i + 1}: `));
    }
  }
  return [...lines.values()];
}

export function dealJson(deal: Deal, files: Named, proofPaths?: readonly string[]): object {
  const { usage, warnings } = deal;
  const pieces = deal.pieces.map((piece) => ({
    name: files[piece.input]?.name,
    cid: flatten(pieceCid(piece).toString()),
    slot: piece.slot,
    offset: piece.offset,
    size: piece.size,
    payloadSize: piece.payloadSize,
    proof: proofPaths?.[piece.slot],
  }));
  const index = { ...summarise(deal.index), offset: deal.index.offset, slots: deal.index.slots };
  return { format: 'stowage-deal-plan', version: 1, ...summarise(deal), pieces, index, usage, warnings };
}

/** multiformats builds a CID's text by concatenation, for which V8 keeps 2 kB of fragments. A copy takes 100 bytes. */
function flatten(text: string): string {
  return Buffer.from(text, 'latin1').toString('latin1');
}

/** Only Curio's deal API refuses a deal of one piece, and whoever uses that builds with `--for mk20`, which checks it. */
function shownWarnings({ warnings, pieces }: Deal): DealWarning[] {
  return warnings.filter(({ code }) => code !== 'piece-count' || pieces.length > 1);
}

function warningLine({ message, slot }: DealWarning, deal: Deal, files: Named, prefix = ''): string {
  const name = files[deal.pieces[slot ?? -1]?.input ?? -1]?.name;
  return `${paint('yellow', 'warning')}: ${prefix}${name === undefined ? '' : `${escapeText(name)}: `}${message}`;
}

function unlisted(total: number, noun: string): string[] {
  return total > LISTED_ROWS ? [`and ${count(total - LISTED_ROWS, noun)}; --json lists all`] : [];
}

export function totalSize(items: readonly { readonly size: number }[]): number {
  return items.reduce((sum, { size }) => sum + size, 0);
}

function pieceRow(piece: PlacedPiece, files: Named): (string | number)[] {
  const { slot, offset, size, input } = piece;
  return [slot, offset, formatSize(size), pieceCid(piece).toString(), files[input]?.name ?? ''];
}

function dealRow(deal: Deal): (string | number)[] {
  const share = Math.floor((100 * totalSize(deal.pieces)) / deal.size);
  return [pieceCid(deal).toString(), deal.pieces.length, `${share}%`];
}

function glyphOf(part: Part): string {
  return paint(COLOURS[part], GLYPHS[part]);
}

/** Each cell shows what fills most of it. The index always gets a cell, and so does some payload. */
function barParts(deal: Deal): Part[] {
  const cellSize = deal.size / BAR_WIDTH;
  const cells = Array.from({ length: BAR_WIDTH }, () => ({ payload: 0, padding: 0, index: 0 }));
  function fill(part: Exclude<Part, 'gaps'>, start: number, end: number): void {
    for (let i = Math.floor(start / cellSize); i * cellSize < end; i++) {
      const cell = cells[i] as Record<Part, number>;
      cell[part] += Math.min(end, (i + 1) * cellSize) - Math.max(start, i * cellSize);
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
    if (cell.payload + cell.padding < cellSize / 2) return 'gaps';
    return cell.payload >= cell.padding ? 'payload' : 'padding';
  });
}
