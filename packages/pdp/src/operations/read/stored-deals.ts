/** Reads a publication's deals from whichever provider has them. @module */
import { isSamePiece, type Piece } from '@x/data-segment';
import { openProviderDeal } from '@x/data-segment/http';
import {
  type AbortOptions,
  type ByteSource,
  collectBytes,
  isStowageError,
  StowageError,
  streamRange,
} from '@x/primitives';
import { type ChainOptions, connect } from '../../adapters/chain.ts';
import {
  blame,
  describeProvider,
  isProviderError,
  type Provider,
  providerError,
  providerOptions,
  urlOf,
} from '../../adapters/curio.ts';
import { payloadSizeOf } from '../../format/costs.ts';
import { parseIdentifier } from '../../format/identifier.ts';
import { type DataSet, findDataSets, notPublished, readContents } from './data-sets.ts';
import { findHistory } from './history.ts';

/** Options of the calls that read a publication. */
export interface ReadOptions extends ChainOptions {
  /** Is given a sentence when a provider fails and the next copy is tried. */
  readonly onStatus?: ((message: string) => void) | undefined;
}

/** The deals of a publication and of its bases, in their order. The last is the one that the identifier names. */
export interface StoredDeals {
  readonly pieces: readonly Piece[];
  /** Each deal's bytes, unverified. When a request fails, the read goes on at the next provider. */
  readonly sources: readonly ByteSource[];
  /** The IPFS CID that was recorded with the deals, if they hold a folder. */
  readonly root: string | undefined;
}

/** Errors that another copy of the same bytes would give too. */
const NOT_THE_COPY = [
  ...[
    'ABORTED',
    'INVALID_ARGUMENT',
    'BACKEND_UNAVAILABLE',
    'PATH_NOT_FOUND',
    'PIECE_NOT_FOUND',
    'UNSAFE_NAME',
  ],
  ...['LIMIT_EXCEEDED', 'OUTPUT_EXISTS', 'NO_SPACE', 'IO_ERROR', 'PROVIDER_ERROR'],
];

/**
 * Finds a publication's providers on chain, and calls `use` with its deals. `use` must verify what it reads. If it
 * throws because the bytes are wrong, it is called again with another provider's copy.
 * @throws {StowageError} `PIECE_NOT_FOUND`, `MISSING_DEAL`, `PROVIDER_ERROR` once every copy has failed, and what
 * `use` throws.
 * @example
 * ```js
 * import { openFolder } from '@x/car-deal';
 * import { withPublishedDeals } from '@x/pdp/files';
 *
 * export function listNames(identifier = '', rpc = '') {
 *   return withPublishedDeals(identifier, { rpc }, async ({ sources, pieces }) => {
 *     const folder = await openFolder(sources, { expected: pieces.at(-1) });
 *     return (await folder.list()).map(({ name }) => name);
 *   });
 * }
 * ```
 */
export async function withPublishedDeals<T>(
  identifier: string,
  options: ReadOptions,
  use: (deals: StoredDeals) => Promise<T>,
): Promise<T> {
  const copies = await findCopies(identifier, options);
  return copies.tryEach(() => use(copies));
}

export async function findCopies(identifier: string, options: ReadOptions): Promise<Copies> {
  const parsed = parseIdentifier(identifier);
  const block = await (await connect(options, parsed.chainId)).latest();
  const [{ sets }, ...earlier] = await findHistory(block, parsed, findDataSets);
  if (sets.length === 0) throw notPublished(parsed);
  const { deals, isComplete, root } = await readContents(block, sets);
  if (!isComplete) {
    const message = `no provider has deal ${deals.length + 1}, so the publication is incomplete`;
    throw new StowageError('MISSING_DEAL', message, {
      details: { hint: 'publishing it again adds what is missing' },
    });
  }
  // A base that has lost deals costs only the files in them.
  const held = [holdersOf(deals, sets)];
  for (const base of earlier) held.push(holdersOf((await readContents(block, base.sets)).deals, base.sets));
  const all = held.reverse().flat();
  return new Copies(
    all.map(({ deal }) => deal),
    all.map(({ providers }) => providers),
    root,
    options,
  );
}

function holdersOf(
  deals: readonly Piece[],
  sets: readonly DataSet[],
): { deal: Piece; providers: Provider[] }[] {
  return deals.map((deal, position) => {
    const holding = sets.filter(({ pieces }) => isSamePiece(pieces.get(position) ?? NO_PIECE, deal));
    return { deal, providers: [...new Map(holding.map(({ provider }) => [provider.id, provider])).values()] };
  });
}

const NO_PIECE = { root: new Uint8Array() };

export class Copies implements StoredDeals {
  readonly pieces: readonly Piece[];
  readonly sources: readonly ByteSource[];
  readonly root: string | undefined;
  readonly #options: ReadOptions;
  /** For each deal, the providers whose copy has not been found wrong. */
  readonly #holders: Provider[][];
  /** For each deal that has been read, the provider that sent it. */
  readonly #senders = new Map<number, Provider>();
  /** The ids of providers that have failed a request. They are asked last. */
  readonly #failed = new Set<number>();

  constructor(
    pieces: readonly Piece[],
    holders: Provider[][],
    root: string | undefined,
    options: ReadOptions,
  ) {
    this.pieces = pieces;
    this.root = root;
    this.#holders = holders;
    this.#options = options;
    this.sources = pieces.map((piece, position) => ({
      // With its piece, a deal has its place in a folder's set, and is asked for only when it is needed.
      piece,
      size: payloadSizeOf(piece),
      read: (offset, length, readOptions) =>
        collectBytes(this.#stream(position, offset, length, readOptions)),
      stream: (offset, length, readOptions) => this.#stream(position, offset, length, readOptions),
    }));
  }

  /** Each provider's copy of each deal, unverified. This sends no request. */
  openEach(): Promise<ByteSource[]> {
    const options = providerOptions(this.#options);
    const copies = this.pieces.flatMap((piece, position) =>
      (this.#holders[position] as Provider[]).map((provider) =>
        openProviderDeal(urlOf(provider), piece, options),
      ),
    );
    return Promise.all(copies);
  }

  /** Runs `task` again with other providers for as long as it finds wrong bytes and there are others. */
  async tryEach<T>(task: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await task();
      } catch (error) {
        if (!isStowageError(error) || NOT_THE_COPY.includes(error.code) || !this.#dropSuspects(error))
          throw error;
      }
    }
  }

  /** Returns whether any deal will now come from another provider. */
  #dropSuspects({ details, message }: StowageError): boolean {
    const dropped = new Set<string>();
    for (const [position, sender] of this.#senders) {
      // A damaged block says which deal it is in. Other errors leave all deals under suspicion.
      if (typeof details.deal === 'number' && details.deal !== position + 1) continue;
      const others = (this.#holders[position] as Provider[]).filter((holder) => holder !== sender);
      if (others.length === 0) continue;
      this.#holders[position] = others;
      this.#senders.delete(position);
      dropped.add(describeProvider(sender));
    }
    if (dropped.size === 0) return false;
    this.#options.onStatus?.(
      `${[...dropped].join(' or ')} sent wrong bytes, so the next copy is read: ${message}`,
    );
    return true;
  }

  async *#stream(
    position: number,
    offset: number,
    length: number,
    { signal }: AbortOptions = {},
  ): AsyncGenerator<Uint8Array> {
    const hasFailed = ({ id }: Provider): number => Number(this.#failed.has(id));
    const holders = (this.#holders[position] as Provider[]).toSorted((a, b) => hasFailed(a) - hasFailed(b));
    const options = { ...providerOptions(this.#options), signal };
    const reasons: string[] = [];
    let done = 0;
    for (const provider of holders) {
      try {
        const source = await openProviderDeal(urlOf(provider), this.pieces[position] as Piece, options);
        for await (const chunk of streamRange(source, offset + done, length - done, { signal })) {
          this.#senders.set(position, provider);
          done += chunk.length;
          yield chunk;
        }
        return;
      } catch (cause) {
        const isCut = isStowageError(cause, 'SHORT_READ');
        const error = isCut ? providerError(provider, cause.message, cause) : blame(provider, cause);
        if (!isProviderError(error)) throw error;
        reasons.push(error.message);
        if (!hasFailed(provider) && provider !== holders.at(-1)) {
          this.#options.onStatus?.(`${error.message}; the next copy is read`);
        }
        this.#failed.add(provider.id);
      }
    }
    throw new StowageError(
      'PROVIDER_ERROR',
      `no copy of deal ${position + 1} could be read: ${reasons.join('; ')}`,
    );
  }
}
