/** Sorts the inputs into deals: which deal each is, which are copies of one deal, and which are damaged. @module */
import { isSamePiece, type PieceReference, pieceSizeFor, type ReadDealOptions } from '@x/data-segment';
import { equalBytes, formatHex, isZero, mapConcurrent, readRange, StowageError } from '@x/primitives';
import { HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { encodeLabel, hasManifest, type Label } from '../../format/label.ts';
import { isReadFailure, mergeCopies, withLength } from './deal-copies.ts';
import type { DealSource } from './deal-set.ts';
import { findLabel, isSound, pieceFromIndex, readIndex, startsOtherCar } from './find-label.ts';
import { guessLabel } from './guess-label.ts';

export interface LabelledDeal {
  /** Its place among the sources given. */
  readonly input: number;
  readonly source: DealSource;
  readonly label: Label;
}

export interface GivenDeals {
  /** For each input, its deal. Copies of one deal have the same source here. */
  readonly sources: readonly DealSource[];
  /** Each deal once. */
  readonly labelled: LabelledDeal[];
  /** The sources that could not be read. That matters only once a deal is needed that no other source has. */
  readonly failures: { readonly source: DealSource; readonly error: StowageError }[];
  /** The damage that has been found so far, and worked around. */
  readonly warnings: Set<string>;
}

/**
 * Returns `undefined` if no input has a label.
 * A provider's deals stay unread once a last deal is found, because its manifest places them by their CIDs.
 */
export async function sortInputs(
  inputs: readonly DealSource[],
  options: ReadDealOptions,
): Promise<GivenDeals | undefined> {
  const sources = mergeProviders(inputs);
  const given: GivenDeals = { sources, labelled: [], failures: [], warnings: new Set() };
  const unlabelled: number[] = [];
  let hasLast = false;

  async function read(input: number): Promise<void> {
    const source = sources[input] as DealSource;
    try {
      const found = await findLabel(source, options);
      if (found === undefined) return void unlabelled.push(input);
      const { label } = found;
      sources[input] = withLength(source, capacityOf(label.dealSize));
      given.labelled.push({ input, source: sources[input], label });
      hasLast ||= label.deal === label.dealCount - 1;
      if (found.isDamaged) given.warnings.add(`${describeInput(source, input)} has a damaged label`);
      // A small folder's only segment, copied out of its deal, is a whole CAR.
      const isCar = label.dealCount === 1 && source.size === label.manifestOffset + label.manifestSize;
      if (source.size !== sources[input].size && !isCar) {
        const lengths = `should have ${sources[input].size} bytes, but has ${source.size}`;
        given.warnings.add(`${describeInput(source, input)} ${lengths}`);
      }
    } catch (error) {
      if (!isReadFailure(error)) throw error;
      given.failures.push({ source, error });
      given.warnings.add(`${describeInput(source, input)} cannot be read: ${error.message}`);
    }
  }

  const distinct = [...sources.keys()].filter(
    (input) => sources.indexOf(sources[input] as DealSource) === input,
  );
  const eager = distinct.filter((input) => sources[input]?.piece === undefined);
  for await (const _ of mapConcurrent(eager, 8, read));
  // A provider's deal beside files may be a copy of one of them, which only its label tells.
  for (const input of distinct.filter((input) => !eager.includes(input)).reverse())
    if (!hasLast || eager.length > 0) await read(input);

  if (given.labelled.length === 0 && (inputs.length > 1 || unlabelled.length === 0)) {
    if (given.failures[0]) throw given.failures[0].error;
    return undefined;
  }
  for (const input of unlabelled.sort((a, b) => a - b)) {
    const source = sources[input] as DealSource;
    const start = await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), options);
    const sibling = given.labelled[0]?.label;
    if (startsOtherCar(start)) {
      if (sibling === undefined) return undefined;
      throw mixedDeals(input, 'it is a CAR or a deal that another tool wrote');
    }
    const piece = source.piece ?? (await pieceFromIndex(source, options));
    const label =
      (await labelOfTwin(piece, given.labelled, options)) ??
      (hasLast ? undefined : await guessLabel(source, sibling, options));
    if (label !== undefined) given.labelled.push({ input, source, label });
    else if (sibling === undefined) return undefined;
    else if (piece === undefined) checkRemains(source, input, start);
    // The manifest places this deal by its CID.
    else if (source.piece === undefined)
      sources[input] = {
        size: source.size,
        location: source.location,
        piece,
        read: source.read.bind(source),
      };
    given.warnings.add(`${describeInput(source, input)} is damaged, and none of its labels is left`);
  }
  if (given.failures[0] && !given.labelled.some(({ label }) => hasManifest(label)))
    throw given.failures[0].error;
  given.labelled.sort((a, b) => a.input - b.input);
  return { ...given, labelled: await mergeLabelled(given.labelled, sources, options) };
}

export function mixedDeals(input: number, reason: string): StowageError {
  const message = `input ${input + 1} does not belong with the others: ${reason}`;
  return new StowageError('MIXED_DEALS', message, { details: { input } });
}

function describeInput({ location }: DealSource, input: number): string {
  return location ?? `input ${input + 1}`;
}

/** Merges the deals that providers were asked for by one CID, without reading them. */
function mergeProviders(inputs: readonly DealSource[]): DealSource[] {
  const sources = [...inputs];
  for (const [input, { piece, size }] of inputs.entries()) {
    if (piece === undefined || sources[input] !== inputs[input]) continue;
    const isCopy = (other: DealSource): boolean =>
      other.size === size && other.piece !== undefined && isSamePiece(other.piece, piece);
    const merged = mergeCopies(inputs.filter(isCopy));
    for (const [other, source] of inputs.entries()) if (isCopy(source)) sources[other] = merged;
  }
  return sources;
}

/** The label of the deal whose index gives this piece. */
async function labelOfTwin(
  piece: PieceReference | undefined,
  labelled: readonly LabelledDeal[],
  options: ReadDealOptions,
): Promise<Label | undefined> {
  if (piece === undefined) return undefined;
  for (const { source, label } of labelled.filter(({ label }) => label.dealSize === piece.size)) {
    const other = await pieceFromIndex(source, options);
    if (other !== undefined && isSamePiece(other, piece)) return label;
  }
  return undefined;
}

/** What may be left of a destroyed deal is passed over. Any other file was given by mistake. */
function checkRemains({ size }: DealSource, input: number, start: Uint8Array): void {
  const isCutShort = size < SEGMENT_OVERHEAD && start[0] === HEADER_SIZE - 1;
  if (isCutShort || isZero(start) || size === capacityOf(pieceSizeFor(size))) return;
  throw mixedDeals(input, 'it is another kind of file, or too damaged to tell, so leave it out');
}

/** Makes one deal of the inputs with one label, and puts it in their places in `sources`. */
async function mergeLabelled(
  labelled: readonly LabelledDeal[],
  sources: DealSource[],
  options: ReadDealOptions,
): Promise<LabelledDeal[]> {
  const groups = new Map<string, LabelledDeal[]>();
  for (const deal of labelled) {
    const key = formatHex(encodeLabel(deal.label));
    groups.set(key, [...(groups.get(key) ?? []), deal]);
  }
  const deals: LabelledDeal[] = [];
  for (const copies of groups.values()) {
    if (copies.length > 1) await checkSameDeal(copies, options);
    const members = copies.map(({ source }) => source);
    const source = mergeCopies(members);
    for (const [input, other] of sources.entries()) if (members.includes(other)) sources[input] = source;
    deals.push({ ...(copies[0] as LabelledDeal), source });
  }
  return deals;
}

/** A label does not depend on content, but a deal's index does. Its entries have checksums, so damage shows as such. */
async function checkSameDeal(copies: readonly LabelledDeal[], options: ReadDealOptions): Promise<void> {
  const roots = new Map<number, Uint8Array>();
  for (const { input, source, label } of copies) {
    const index = await readIndex(source, options).catch((error) => {
      if (!isReadFailure(error)) throw error;
      return [];
    });
    for (const { slot, root } of index.filter(isSound)) {
      if (!equalBytes(roots.get(slot) ?? root, root)) {
        const reason = `deal ${label.deal + 1} of ${label.dealCount} has been given already, and this one was built from other files`;
        throw mixedDeals(input, reason);
      }
      roots.set(slot, root);
    }
  }
}
