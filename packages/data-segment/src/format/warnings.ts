/** What is legal in FRC-0058, but will be refused, go unindexed, or cost more than it needs to. @module */
import { indexGeometry, type Placement } from './deal-index.ts';
import { sizeIfLargestFirst } from './layout.ts';
import type { Piece } from './piece.ts';
import {
  describeEffects,
  type InspectedPiece,
  MAX_SECTOR_SIZE,
  PAYLOAD_RULES,
  type PayloadRuleCode,
  type ProviderKind,
  providerRules,
} from './providers.ts';

/** Something about a deal that its maker should know before paying for it. */
export interface DealWarning {
  readonly code:
    | PayloadRuleCode
    | 'piece-count'
    | 'duplicate-piece'
    | 'over-pdp-size'
    | 'over-sector-size'
    | 'wasteful-order';
  readonly message: string;
  /** The first slot concerned, if the warning is about single payloads. */
  readonly slot?: number | undefined;
}

type Placed = Placement & InspectedPiece;

/** With a provider, its rules have been enforced already, and those of the others do not matter. */
export function warningsFor(pieces: readonly Placed[], size: number, provider?: ProviderKind): DealWarning[] {
  const forProviders =
    provider === undefined
      ? [...payloadWarnings(pieces), ...limitWarnings(pieces.length, size)]
      : rawPayloadWarnings(pieces);
  return [...forProviders, ...costWarnings(pieces, size)];
}

function payloadWarnings(pieces: readonly Placed[]): DealWarning[] {
  return PAYLOAD_RULES.flatMap((rule) =>
    warnOfPayloads(pieces, rule.isBroken, rule.code, `${rule.problem}: ${describeEffects(rule)}`),
  );
}

/** Curio's deal API accepts a payload that is not a CAR if the request says so. The other providers have refused it by now. */
function rawPayloadWarnings(pieces: readonly Placed[]): DealWarning[] {
  const isRaw = ({ format }: Placed): boolean => format?.kind === 'other' || format?.fault !== undefined;
  const text = 'not a readable CAR file: declare its format as "raw" in the request, or indexing fails';
  return warnOfPayloads(pieces, isRaw, 'not-a-car', text);
}

function warnOfPayloads(
  pieces: readonly Placed[],
  isConcerned: (piece: Placed) => boolean,
  code: PayloadRuleCode,
  text: string,
): DealWarning[] {
  const slot = pieces.findIndex(isConcerned);
  if (slot < 0) return [];
  const others = pieces.filter(isConcerned).length - 1;
  const more = others === 0 ? '' : `, like ${others} more,`;
  return [{ code, message: `the payload in slot ${slot}${more} is ${text}`, slot }];
}

function limitWarnings(count: number, size: number): DealWarning[] {
  const warnings: DealWarning[] = [];
  const { minPieces, maxPieces } = providerRules('mk20');
  if (count < minPieces || count > maxPieces) {
    const message = `Curio's deal API takes 2 to 1,024 pieces in a deal, and this deal has ${count}`;
    warnings.push({ code: 'piece-count', message });
  }
  if (size > MAX_SECTOR_SIZE) {
    warnings.push({ code: 'over-sector-size', message: 'no mainnet sector holds a deal over 64 GiB' });
  } else if (size > providerRules('pdp').maxDealSize) {
    warnings.push({ code: 'over-pdp-size', message: "Curio's PDP refuses a deal over 1 GiB" });
  }
  return warnings;
}

function costWarnings(pieces: readonly Placement[], size: number): DealWarning[] {
  const warnings: DealWarning[] = [];
  const repeats = countRepeats(pieces);
  if (repeats > 0) {
    const message = `${repeats} of the slots repeat an earlier piece, which is stored and paid for again`;
    warnings.push({ code: 'duplicate-piece', message });
  }
  const sorted = sizeIfLargestFirst(pieces);
  if (sorted < size && needsWholeDeal(pieces, size)) {
    const message = `with the order "largest", a deal ${size / sorted} times smaller holds these pieces`;
    warnings.push({ code: 'wasteful-order', message });
  }
  return warnings;
}

/** Sorts instead of filling a set, which would need a string for each piece. */
function countRepeats(pieces: readonly Piece[]): number {
  const sorted = pieces.toSorted(comparePieces);
  return sorted.filter((piece, i) => i > 0 && comparePieces(piece, sorted[i - 1] as Piece) === 0).length;
}

function comparePieces(a: Piece, b: Piece): number {
  if (a.size !== b.size) return a.size - b.size;
  let i = 0;
  while (i < a.root.length - 1 && a.root[i] === b.root[i]) i++;
  return (a.root[i] as number) - (b.root[i] as number);
}

/** False when the caller asked for a larger deal than this order needs, so that the order is not the cause. */
function needsWholeDeal(pieces: readonly Placement[], dealSize: number): boolean {
  const halfDeal = indexGeometry(dealSize / 2);
  return pieces.some(({ offset, size }) => offset + size > halfDeal.offset);
}
