/** Chooses the providers that are to hold the copies. @module */
import type { StowageError } from '@x/primitives';
import type { Block } from '../../adapters/chain.ts';
import { CurioClient, isProviderError, type Provider, providerError } from '../../adapters/curio.ts';
import * as abi from '../../format/abi.ts';
import { clientDataSetIdOf, type Identifier, rankOf } from '../../format/identifier.ts';
import type { Session } from '../payment/session.ts';
import { type CheckedDataSet, isStored, readProvider } from '../read/data-sets.ts';

/** A provider, and the data set that it has or is to create. */
export interface Target {
  readonly provider: Provider;
  readonly clientDataSetId: bigint;
  readonly dataSet: CheckedDataSet | undefined;
}

/** Hands out each usable provider once, best first: complete copies, unfinished ones, and then new providers. */
export class Targets {
  /** Why providers were passed over or given up. */
  readonly failures: StowageError[] = [];
  readonly #block: Block;
  readonly #identifier: Identifier;
  readonly #sets: readonly CheckedDataSet[];
  readonly #named: readonly number[] | undefined;
  readonly #begun: CheckedDataSet[];
  #newIds: Promise<number[]> | undefined;

  /** @param named the only providers that may be used. Default: those that Warm Storage has approved. */
  constructor(
    block: Block,
    identifier: Identifier,
    sets: readonly CheckedDataSet[],
    named: readonly number[] | undefined,
  ) {
    this.#block = block;
    this.#identifier = identifier;
    this.#sets = sets;
    this.#named = named;
    this.#begun = sets
      .filter((set) => isStored(set) || set.status === 'incomplete')
      .filter((set) => named === undefined || named.includes(set.provider.id))
      .sort((a, b) => b.pieces.size - a.pieces.size);
  }

  async next(session: Session): Promise<Target | undefined> {
    for (;;) {
      try {
        const dataSet = this.#begun.shift();
        if (dataSet !== undefined) return await this.#continue(session, dataSet);
        const block = session.chain.at(this.#block);
        this.#newIds ??= this.#listNewIds(block);
        const id = (await this.#newIds).shift();
        return id === undefined ? undefined : await this.#begin(session, block, id);
      } catch (error) {
        if (!isProviderError(error)) throw error;
        this.failures.push(error);
      }
    }
  }

  /** A complete copy counts on the chain's word, so a provider's short outage does not buy another one. */
  async #continue({ options }: Session, dataSet: CheckedDataSet): Promise<Target> {
    const { provider, clientDataSetId } = dataSet;
    if (!isStored(dataSet)) await new CurioClient(provider, options).ping();
    return { provider, clientDataSetId, dataSet };
  }

  async #begin({ payer, options }: Session, block: Block, id: number): Promise<Target> {
    const provider = await readProvider(block, id);
    const lost = this.#sets.find((set) => set.provider.id === id && set.status !== 'terminated');
    if (lost !== undefined) throw providerError(provider, `its copy is ${lost.status}`);
    await new CurioClient(provider, options).ping();
    for (let generation = 0; ; generation++) {
      const clientDataSetId = clientDataSetIdOf(this.#identifier, id, generation);
      const isUnused = (await block.read(abi.clientNonces, payer, clientDataSetId)) === 0n;
      if (isUnused) return { provider, clientDataSetId, dataSet: undefined };
    }
  }

  /** A provider that has lost a copy before comes last. */
  async #listNewIds(block: Block): Promise<number[]> {
    const rank = (id: number): number => rankOf(this.#identifier, id);
    const approved = this.#named ? [] : (await block.read(abi.getApprovedProviders, 0n, 0n)).map(Number);
    const ids = this.#named ?? approved.sort((a, b) => rank(a) - rank(b));
    const setsOf = (id: number): CheckedDataSet[] => this.#sets.filter((set) => set.provider.id === id);
    const isLost = (set: CheckedDataSet): boolean => !isStored(set) && set.status !== 'incomplete';
    return [
      ...ids.filter((id) => setsOf(id).length === 0),
      ...ids.filter((id) => setsOf(id).length > 0 && setsOf(id).every(isLost)),
    ];
  }
}
