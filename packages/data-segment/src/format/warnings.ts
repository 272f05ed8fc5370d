/** What is legal in FRC-0058 but will be refused, or cost more than it needs to. @module */
import { formatHex } from '@x/primitives';
import { indexGeometry, type Placement } from './deal-index.ts';
import { MAX_SECTOR_SIZE, sizeIfLargestFirst } from './layout.ts';
import { MIN_PIECE_SIZE, type Piece } from './piece.ts';

export interface DealWarning {
  readonly code: 'tiny-payload' | 'piece-count' | 'duplicate-piece' | 'over-sector-size' | 'wasteful-order';
  readonly message: string;
}

export function warningsFor(pieces: readonly Placement[], dealSize: number): DealWarning[] {
  const warnings: DealWarning[] = [];
  const tiny = pieces.filter(
    ({ size, payloadSize = 127 }) => size === MIN_PIECE_SIZE && payloadSize < 127,
  ).length;
  if (tiny > 0) {
    const message = `Curio refuses payloads under 127 bytes, and this deal has ${tiny}`;
    warnings.push({ code: 'tiny-payload', message });
  }
  if (pieces.length < 2 || pieces.length > 1024) {
    const message = `Curio's deal API takes 2 to 1,024 sub-pieces, and this deal has ${pieces.length}`;
    warnings.push({ code: 'piece-count', message });
  }
  const repeats = countRepeats(pieces);
  if (repeats > 0) {
    const message = `the same piece is stored, and paid for, again in ${repeats} of the slots`;
    warnings.push({ code: 'duplicate-piece', message });
  }
  if (dealSize > MAX_SECTOR_SIZE) {
    warnings.push({ code: 'over-sector-size', message: 'no mainnet sector holds a deal over 64 GiB' });
  }
  const sorted = sizeIfLargestFirst(pieces);
  if (sorted < dealSize && needsWholeDeal(pieces, dealSize)) {
    const message = `with the order "largest", a deal ${dealSize / sorted} times smaller holds these pieces`;
    warnings.push({ code: 'wasteful-order', message });
  }
  return warnings;
}

function countRepeats(pieces: readonly Piece[]): number {
  return pieces.length - new Set(pieces.map(({ root, size }) => `${formatHex(root)}/${size}`)).size;
}

/** False when the caller asked for a larger deal than this order needs: then the order is not to blame. */
function needsWholeDeal(pieces: readonly Placement[], dealSize: number): boolean {
  const halfDeal = indexGeometry(dealSize / 2);
  return pieces.some(({ offset, size }) => offset + size > halfDeal.offset);
}
