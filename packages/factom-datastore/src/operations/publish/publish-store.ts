/** Publishing new content, and republishing an existing store under another namespace. @module */
import type { Content, Plan, Quote } from '@x/primitives';
import { confirmQuote, createPlan } from '@x/primitives/publish';
import type { Signer } from '../../format/commit.ts';
import type { LabelOptions } from '../../format/first-entry.ts';
import type { StoreReference } from '../read/find-store.ts';
import type { WriteOptions } from '../write/build-store.ts';
import type { FactomNode } from './factom-node.ts';
import { type Publication, Publisher } from './publish.ts';
import { jobForContent, jobForExisting, type PublishJob } from './publish-job.ts';
import type { Bill, PublishOptions, PublishProgress } from './publish-options.ts';

/** The options of {@link publishStore}. */
export interface PublishStoreOptions extends PublishOptions, Omit<WriteOptions, 'onProgress'> {}

/** The options of {@link republishStore}. `namespace` and the metadata are those of the new chain. */
export interface RepublishOptions extends PublishOptions, LabelOptions {}

/** The quote of a plan. In a second bill, `costs` also counts the credits that have lapsed. */
export interface PublishQuote extends Bill, Quote {}

/**
 * Pays for `content` and puts it on the network. After any failure, the same call resumes and pays only
 * for what is missing. An error after the first payment has `paid`, `chainId` and the entries' hashes in
 * its `details`.
 * @throws {StowageError} as `quoteStore` does, and `CHAIN_TAKEN`, `CHAIN_PENDING`, `NODE_SYNCING`,
 * `KEY_IN_CONTENT`, `INSUFFICIENT_FUNDS`, `NOT_CONFIRMED`, `NOT_ACKNOWLEDGED`, `ENTRY_REJECTED` or `PUBLISH_FAILED`.
 * @example
 * ```js
 * import { createSigner, publishStore } from '@x/factom-datastore';
 * import { createFactomdClient } from '@x/factom-datastore/factomd';
 *
 * const { FACTOMD_URL = '', STOWAGE_KEY = '' } = process.env;
 * const node = createFactomdClient(FACTOMD_URL);
 * const store = await publishStore(node, 'hello', createSigner(STOWAGE_KEY));
 * console.log(store.status, store.paid); // published 13
 * ```
 */
export async function publishStore(
  node: FactomNode,
  content: Content,
  signer: Signer,
  options: PublishStoreOptions = {},
): Promise<Publication> {
  return publishJob(await jobForContent(node, content, signer, options));
}

/**
 * Asks the node what {@link publishStore} would have to pay now, and pays nothing. The plan needs no journal,
 * because the node holds the state.
 * @example
 * ```js
 * import { createSigner } from '@x/factom-datastore';
 * import { createFactomdClient } from '@x/factom-datastore/factomd';
 * import { planPublish } from '@x/factom-datastore/plan';
 *
 * const { FACTOMD_URL = '', STOWAGE_KEY = '' } = process.env;
 * const plan = await planPublish(createFactomdClient(FACTOMD_URL), 'a plan', createSigner(STOWAGE_KEY));
 * console.log(plan.quote.credits, (await plan.publish()).paid); // 13 13
 * ```
 */
export async function planPublish(
  node: FactomNode,
  content: Content,
  signer: Signer,
  options: Omit<PublishStoreOptions, 'confirm'> = {},
): Promise<Plan<Publication, PublishQuote>> {
  return planJob(await jobForContent(node, content, signer, options));
}

/**
 * Gives a store that is already on this node a second chain, under another `namespace`, for the price of
 * one entry. It resumes and fails as {@link publishStore} does.
 * @example
 * ```js
 * import { createSigner, publishStore, republishStore } from '@x/factom-datastore';
 * import { createFactomdClient } from '@x/factom-datastore/factomd';
 *
 * const { FACTOMD_URL = '', STOWAGE_KEY = '' } = process.env;
 * const [node, signer] = [createFactomdClient(FACTOMD_URL), createSigner(STOWAGE_KEY)];
 * const store = await publishStore(node, 'a report', signer);
 * const copy = await republishStore(node, store, signer, { namespace: ['other-app'] });
 * console.log(copy.paid); // 11
 * ```
 */
export async function republishStore(
  node: FactomNode,
  store: StoreReference,
  signer: Signer,
  options: RepublishOptions,
): Promise<Publication> {
  return publishJob(await jobForExisting(node, store, signer, options));
}

/** Prices {@link republishStore}, and pays nothing. The plan verifies the store when it runs, before it pays. */
export async function planRepublish(
  node: FactomNode,
  store: StoreReference,
  signer: Signer,
  options: Omit<RepublishOptions, 'confirm'>,
): Promise<Plan<Publication, PublishQuote>> {
  return planJob(await jobForExisting(node, store, signer, options));
}

function publishJob(job: PublishJob): Promise<Publication> {
  return new Publisher(job).publish((bill) => confirmQuote(bill, job.options));
}

async function planJob(job: PublishJob): Promise<Plan<Publication, PublishQuote>> {
  const first = await new Publisher(job).quote();
  return createPlan(toQuote(first, first.credits), (run) => {
    const { size } = job.store;
    function onProgress(progress: PublishProgress): void {
      job.options.onProgress?.(progress);
      const { stage, done, total = done } = progress;
      // A plan's progress counts the bytes of the data, in every protocol.
      if (stage === 'send') run.onProgress?.({ done: Math.floor(size * (done / total)), total: size });
    }
    const publisher = new Publisher({ ...job, options: { ...job.options, signal: run.signal, onProgress } });
    return publisher.publish((bill, total) => run.confirm(toQuote(bill, total)));
  });
}

function toQuote(bill: Bill, credits: number): PublishQuote {
  const costs = [{ kind: 'fee', amount: BigInt(credits), unit: 'entry credit' } as const];
  const lapse = 'the node has discarded some payments, so those entries must be paid for again';
  return { ...bill, costs, warnings: bill.lapsed ? [lapse] : [] };
}
