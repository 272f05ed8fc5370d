/** The events that actors emit when a piece is sealed (FIP-0083). @module */
import { equalBytes, type Field, type StowageError } from '@x/primitives';
import { encode } from 'cborg';
import { base64pad } from 'multiformats/bases/base64';
import type { Piece } from '../../format/piece.ts';
import { pieceCidV1 } from '../../format/piece-cid.ts';
import { readPiece, readProvider, readU64 } from '../../format/proof-formats/envelope.ts';
import { toLink } from '../../format/proof-formats/ipld.ts';
import type { ChainHead } from '../../operations/chain/head.ts';
import type { SealingEvent } from '../../operations/chain/sealed-deal.ts';
import { readCbor } from './cbor-values.ts';

/** The actor that keeps allocations and claims. */
const VERIFIED_REGISTRY = 6n;
const CBOR_CODEC = 0x51;

/** How a Lotus gateway refuses an old epoch. Its limit is written as Go writes durations: `24h0m0s`. */
export const LOOKBACK_REFUSAL: RegExp = /lookbacks of more than (?:(\d+)h)?(?:(\d+)m)?(\d+)s/;
const EPOCH_SECONDS = 30;
/** Allows for the time that a request takes, and for a difference between the two clocks. */
const MARGIN_SECONDS = 120;

/** The first epoch that a gateway still serves, by its refusal. It counts from the present, not from its head. */
export function oldestServed(refusal: StowageError, { height, time }: ChainHead): number {
  const [, hours = 0, minutes = 0, seconds = 0] =
    LOOKBACK_REFUSAL.exec(String(refusal.details.rpcMessage)) ?? [];
  const limit = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  const headAge = time === undefined ? 0 : (Date.now() - time.getTime()) / 1000;
  return height - Math.floor((limit - headAge - MARGIN_SECONDS) / EPOCH_SECONDS);
}

/** The parameter of `Filecoin.GetActorEventsRaw`. */
export function eventFilter(provider: bigint, piece: Piece, fromHeight: number, toHeight: number): object {
  const value = base64pad.baseEncode(encode(toLink(pieceCidV1(piece))));
  return {
    addresses: [`f0${provider}`, `f0${VERIFIED_REGISTRY}`],
    fields: { 'piece-cid': [{ codec: CBOR_CODEC, value }] },
    fromHeight,
    toHeight,
  };
}

/** Any actor can emit any event, so only the provider's own sector events and the registry's claims count. */
export function readSealingEvents(event: Field, provider: bigint, wanted: Piece): SealingEvent[] {
  const emitter = readProvider(event.get('emitter'));
  if (event.get('reverted').value === true || (emitter !== provider && emitter !== VERIFIED_REGISTRY))
    return [];
  // Keys repeat, because a sector event has a CID and a size for each of its pieces.
  const entries = event
    .get('entries')
    .list()
    .map((entry) => {
      const key = entry.get('Key').string();
      return { key, value: readCbor(entry.get('Value'), `the event's ${key}`) };
    });
  const entryAt = (key: string, from = 0): Field =>
    entries.find((entry, i) => i >= from && entry.key === key)?.value ??
    event.expected(`an event with a ${key}`);

  const type = entryAt('$type').string();
  const isSealing =
    emitter === provider
      ? type === 'sector-activated' || type === 'sector-updated'
      : /^claim(-updated|-removed)?$/.test(type) && readU64(entryAt('provider')) === provider;
  if (!isSealing) return [];
  const { bytes: cid } = pieceCidV1(wanted);
  return entries.flatMap(({ key, value }, i) => {
    if (
      key !== 'piece-cid' ||
      !(value.value instanceof Uint8Array) ||
      !equalBytes(value.value.subarray(1), cid)
    )
      return [];
    const piece = readPiece(value, cid, entryAt('piece-size', i).integer());
    return [{ piece, sector: entryAt('sector').integer(), height: event.get('height').integer() }];
  });
}
