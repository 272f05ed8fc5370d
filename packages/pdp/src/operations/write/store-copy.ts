/** Uploads the deals that one provider lacks, and has each added to the provider's data set on chain. @module */
import { pieceCid } from '@x/data-segment';
import { untilAborted } from '@x/primitives';
import { isTemporaryFailure } from '@x/primitives/http';
import {
  CurioClient,
  type DealInput,
  describeProvider,
  isProviderError,
  providerError,
} from '../../adapters/curio.ts';
import { poll } from '../../adapters/poll.ts';
import * as abi from '../../format/abi.ts';
import { payloadSizeOf } from '../../format/costs.ts';
import { additionNonceOf } from '../../format/identifier.ts';
import { signAddition, signCreation } from '../../format/typed-data.ts';
import type { Session } from '../payment/session.ts';
import { BASE_KEY, COPIES_KEY, NAME_KEY, ROOT_KEY } from '../read/data-sets.ts';
import type { Order } from './quote.ts';
import type { Target } from './targets.ts';

/** After a failure, this share of the usual wait is spent to see whether an earlier request went through. */
const GRACE = 1 / 5;

export class CopyWriter {
  /** The bytes that the provider has taken in this run. */
  uploaded = 0;
  readonly #session: Session;
  readonly #order: Order;
  readonly #target: Target;
  readonly #copies: number;
  readonly #stop = new AbortController();
  readonly #client: CurioClient;
  #dataSet: bigint | undefined;
  #isAwaited = false;

  /** @param copies how many copies the publication is to have. */
  constructor(session: Session, order: Order, target: Target, copies: number) {
    const signal = AbortSignal.any([this.#stop.signal, session.options.signal ?? this.#stop.signal]);
    this.#session = session;
    this.#order = order;
    this.#target = target;
    this.#copies = copies;
    this.#client = new CurioClient(target.provider, { ...session.options, signal });
    this.#dataSet = target.dataSet?.id;
  }

  /** Whether this copy has cost money, or still may. Replacing it would then cost more than was quoted. */
  get isPaidFor(): boolean {
    return this.#dataSet !== undefined || this.#isAwaited;
  }

  /**
   * Curio drops an upload that is not committed within two hours, so each deal is committed while the next is sent.
   * @throws {StowageError} `PROVIDER_ERROR` if the provider is at fault.
   */
  async write(onProgress: () => void): Promise<void> {
    const { deals } = this.#order;
    const first = this.#target.dataSet?.pieces.size ?? 0;
    try {
      let uploading = this.#upload(deals[first], onProgress);
      for (let position = first; position < deals.length; position++) {
        await uploading;
        uploading = this.#upload(deals[position + 1], onProgress);
        // A failure is thrown when the upload is awaited. Until then it must not count as unhandled.
        uploading.catch(() => {});
        // The first addition to a set that exists, in this run.
        if (position === Math.max(first, 1)) {
          await this.#client.waitForDataSet(this.#dataSet as bigint, this.#session.wait);
        }
        await this.#commit(position);
      }
    } finally {
      this.#stop.abort();
    }
  }

  /**
   * Sends again the deals that are on chain, but that the provider no longer serves. That is free.
   * @throws {StowageError} `PROVIDER_ERROR` if it still does not serve them.
   */
  async repair(): Promise<void> {
    const { provider, dataSet } = this.#target;
    if (dataSet === undefined) return;
    const client = new CurioClient(provider, this.#session.options);
    await client.ping();
    for (const position of await client.findUnserved(dataSet.pieces)) {
      const deal = this.#order.deals[position] as DealInput;
      this.#session.options.onStatus?.(`sending deal ${position + 1} to ${describeProvider(provider)} again`);
      await client.upload(deal, this.#session.wait, () => {});
      const [unserved] = await client.findUnserved(new Map([[position, deal.piece]]));
      if (unserved !== undefined) throw providerError(provider, `it does not serve deal ${position + 1}`);
    }
  }

  async #upload(deal: DealInput | undefined, onProgress: () => void): Promise<void> {
    if (deal === undefined) return;
    const before = this.uploaded;
    const advance = (bytes: number): void => {
      this.uploaded = Math.max(this.uploaded, before + bytes);
      onProgress();
    };
    await this.#client.upload(deal, this.#session.wait, advance);
    advance(payloadSizeOf(deal.piece));
  }

  async #commit(position: number): Promise<void> {
    const { chain, payer, wait, options } = this.#session;
    const { provider, clientDataSetId } = this.#target;
    const nonce = additionNonceOf(clientDataSetId, position);
    const findDataSet = async (): Promise<bigint | undefined> => {
      const used = await (await chain.latest()).read(abi.clientNonces, payer, nonce);
      return used === 0n ? undefined : BigInt.asUintN(128, used);
    };

    let added: bigint | undefined;
    try {
      const statusPath = await this.#request(position, nonce);
      const check = async (): Promise<bigint | undefined> => {
        const found = await findDataSet();
        if (found !== undefined || !(await this.#client.hasFailed(statusPath))) return found;
        throw providerError(provider, `its transaction for deal ${position + 1} reverted`);
      };
      added = await poll(check, wait, options.signal);
    } catch (error) {
      if (!isProviderError(error)) throw error;
      // The repeat of a request whose reply was lost fails too, because its nonce is used.
      const isRefused = error.details.status !== undefined && !isTemporaryFailure(error.cause);
      added = await poll(findDataSet, isRefused ? 0 : wait * GRACE, options.signal);
      if (added === undefined) throw error;
    }
    if (added === undefined) {
      this.#isAwaited = true;
      throw providerError(
        provider,
        `it accepted deal ${position + 1}, which is not on chain after ${wait / 1000} seconds`,
      );
    }
    this.#dataSet = added;
  }

  async #request(position: number, nonce: bigint): Promise<string> {
    const { chain, payer, sign, options } = this.#session;
    const { deals, root, identifier, base } = this.#order;
    const { provider, clientDataSetId } = this.#target;
    const { piece } = deals[position] as DealInput;
    const namesRoot = root !== undefined && position === deals.length - 1;
    const addition = {
      clientDataSetId,
      nonce,
      cid: pieceCid(piece).bytes,
      metadata: namesRoot ? { [ROOT_KEY]: root } : {},
    };
    if (this.#dataSet !== undefined) {
      const extraData = await untilAborted(signAddition(sign, addition), options.signal);
      return this.#client.commit(piece, extraData, { dataSet: this.#dataSet });
    }
    const metadata = {
      withIPFSIndexing: '',
      [NAME_KEY]: pieceCid(identifier.deal).toString(),
      [COPIES_KEY]: `${this.#copies}`,
      ...(base && { [BASE_KEY]: pieceCid(base).toString() }),
    };
    const creation = { payer, payee: provider.payee, clientDataSetId, metadata };
    const extraData = await untilAborted(signCreation(sign, creation, addition), options.signal);
    return this.#client.commit(piece, extraData, { recordKeeper: chain.warmStorage });
  }
}
