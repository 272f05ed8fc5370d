/** What storage providers require of a deal, beyond FRC-0058, to accept it and index its pieces. @module */
import { checkChoice, StowageError } from '@x/primitives';
import { MAX_SECTION_SIZE, type PayloadFormat } from './car-scanner.ts';
import type { Piece } from './piece.ts';

/** Boost, a PDP data set on Curio, or Curio's deal API (market version 2.0). */
export type ProviderKind = 'boost' | 'pdp' | 'mk20';

/** The option that holds a deal to one provider's rules. */
export interface ProviderOptions {
  /** Refuses what this provider would refuse or fail to index. Default: only warn, for all three. */
  readonly provider?: ProviderKind | undefined;
}

/** One provider's limits. A deal also never has more pieces than its index has slots. */
export interface ProviderRules {
  /** Padded. */
  readonly maxDealSize: number;
  readonly minPieces: number;
  readonly maxPieces: number;
  readonly minPayloadSize: number;
  /** The most bytes that a CAR block and its CID may take together. */
  readonly maxSectionSize: number;
}

/** A piece, with its payload's format where that was inspected. */
export interface InspectedPiece extends Piece {
  readonly format?: PayloadFormat | undefined;
}

/** The codes of the rules about single payloads. */
export type PayloadRuleCode =
  'tiny-payload' | 'not-a-car' | 'large-section' | 'damaged-car' | 'car-v2' | 'empty-car' | 'bytes-after-car';

type PayloadFacts = Pick<InspectedPiece, 'payloadSize' | 'format'>;

export interface PayloadRule {
  readonly code: PayloadRuleCode;
  /** Completes "the payload is ...". */
  readonly problem: string;
  /** What each affected provider does with such a payload. */
  readonly effects: Readonly<Partial<Record<ProviderKind, string>>>;
  readonly remedy?: string;
  isBroken(payload: PayloadFacts): boolean;
}

/** The largest sector on mainnet. */
export const MAX_SECTOR_SIZE: number = 64 * 2 ** 30;

export const PROVIDER_NAMES: Readonly<Record<ProviderKind, string>> = {
  boost: 'Boost',
  pdp: "Curio's PDP",
  mk20: "Curio's deal API",
};

const CURIO_MIN_PAYLOAD = 127;
const COMMON_RULES = {
  maxDealSize: MAX_SECTOR_SIZE,
  minPieces: 1,
  maxPieces: Number.POSITIVE_INFINITY,
  minPayloadSize: CURIO_MIN_PAYLOAD,
  maxSectionSize: MAX_SECTION_SIZE,
};
const OWN_RULES: Readonly<Record<ProviderKind, Partial<ProviderRules>>> = {
  boost: { minPayloadSize: 0 },
  pdp: { maxDealSize: 2 ** 30 },
  mk20: { minPieces: 2, maxPieces: 1024 },
};

const STOPS = 'indexes neither it nor any later piece';
const MISFILES = 'serves it under the wrong PieceCID';
// Curio's deal API is not listed, because it takes any payload that the request declares as raw.
const UNREADABLE = { boost: "discards the deal's index", pdp: STOPS };

export const PAYLOAD_RULES: readonly PayloadRule[] = [
  {
    code: 'not-a-car',
    problem: 'not a CAR file',
    effects: UNREADABLE,
    remedy: '`stowage deal build --car` and @x/car-deal pack files as CARs',
    isBroken: ({ format }) => format?.kind === 'other',
  },
  {
    code: 'large-section',
    problem: 'a CAR with a block over 8 MiB',
    effects: UNREADABLE,
    isBroken: ({ format }) => format?.fault === 'large-section',
  },
  {
    code: 'damaged-car',
    problem: 'a damaged or truncated CAR',
    effects: UNREADABLE,
    isBroken: ({ format }) => format?.fault === 'damaged',
  },
  {
    code: 'car-v2',
    problem: 'a CARv2',
    effects: { pdp: MISFILES },
    remedy: 'convert it to a CARv1',
    isBroken: ({ format }) => format?.kind === 'car-v2',
  },
  {
    code: 'empty-car',
    problem: 'a CAR without blocks',
    effects: { pdp: STOPS },
    isBroken: ({ format }) => isReadableV1(format) && format.blocks === 0,
  },
  {
    code: 'bytes-after-car',
    problem: 'a CAR with further bytes after its last block',
    effects: { pdp: MISFILES },
    isBroken: ({ format, payloadSize = 0 }) =>
      isReadableV1(format) && format.blocks > 0 && format.blocksEnd < payloadSize,
  },
  {
    code: 'tiny-payload',
    problem: `under ${CURIO_MIN_PAYLOAD} bytes long`,
    effects: { pdp: STOPS, mk20: 'refuses it' },
    isBroken: ({ payloadSize = CURIO_MIN_PAYLOAD }) => payloadSize < CURIO_MIN_PAYLOAD,
  },
];

/**
 * The limits that a provider puts on a deal.
 * @example
 * ```js
 * import { providerRules } from '@x/data-segment';
 *
 * console.log(providerRules('mk20').maxPieces); // 1024
 * ```
 */
export function providerRules(provider: ProviderKind): ProviderRules {
  checkChoice('provider', provider, Object.keys(OWN_RULES));
  return { ...COMMON_RULES, ...OWN_RULES[provider] };
}

/** @throws {StowageError} `UNFIT_FOR_PROVIDER` for a deal of a size or piece count that the provider refuses. */
export function checkDealRules(size: number, count: number, provider: ProviderKind): void {
  const { maxDealSize, minPieces, maxPieces } = providerRules(provider);
  const refuse = (rule: string, limit: string, found: string | number): never => {
    const message = `${PROVIDER_NAMES[provider]} takes ${limit}, and this deal has ${found}`;
    throw new StowageError('UNFIT_FOR_PROVIDER', message, { details: { rule } });
  };
  if (size > maxDealSize) {
    const rule = provider === 'pdp' ? 'over-pdp-size' : 'over-sector-size';
    refuse(rule, `deals of up to ${maxDealSize / 2 ** 30} GiB`, `${size / 2 ** 30} GiB`);
  }
  if (count < minPieces) refuse('piece-count', `deals with ${minPieces} or more pieces`, count);
  if (count > maxPieces) refuse('piece-count', `deals with up to ${maxPieces} pieces`, count);
}

/** @throws {StowageError} `UNFIT_FOR_PROVIDER`, with the `rule` and the payload's `input` as details. */
export function checkPayloadRules(payload: PayloadFacts, input: number, provider?: ProviderKind): void {
  if (provider === undefined) return;
  const rule = PAYLOAD_RULES.find((rule) => provider in rule.effects && rule.isBroken(payload));
  if (rule === undefined) return;
  const message = `payload ${input} is ${rule.problem}: ${describeEffects(rule, provider)}`;
  throw new StowageError('UNFIT_FOR_PROVIDER', message, { details: { rule: rule.code, input } });
}

/** What one provider, or each of them, does when the rule is broken, and how to avoid that. */
export function describeEffects({ effects, remedy }: PayloadRule, provider?: ProviderKind): string {
  const kinds = provider === undefined ? (Object.keys(effects) as ProviderKind[]) : [provider];
  const text = kinds.map((kind) => `${PROVIDER_NAMES[kind]} ${effects[kind]}`).join(', and ');
  return remedy === undefined ? text : `${text}; ${remedy}`;
}

function isReadableV1(format: PayloadFormat | undefined): format is PayloadFormat {
  return format?.kind === 'car-v1' && format.fault === undefined;
}
