/** Publishing new content, and republishing an existing store under another namespace. @module */
import { type BackendOptions, type Content, equalBytes, type Progress } from '@x/primitives';
import { BLOCK_SIZE, storedSizeOf } from '../../format/block-index.ts';
import type { Payment, Signer } from '../../format/commit.ts';
import { creditsFor, type HashedEntry, HEADER_SIZE, quoteEntry, withHash } from '../../format/entry.ts';
import { encodeFirstEntry, type LabelOptions } from '../../format/first-entry.ts';
import { keyOf, splitHashes } from '../../hashing/hashes.ts';
import type { EntryLookup } from '../lookup.ts';
import { describeStore, findStore, type StoreInfo, type StoreReference } from '../read/find-store.ts';
import { type ReadOptions, verifyStore } from '../read/read-store.ts';
import {
  type BuiltStore,
  buildStore,
  checkLabels,
  type StoreQuote,
  type WriteOptions,
} from '../write/build-store.ts';
import { sourceChanged } from '../write/store-source.ts';
import { checkExistingStore } from './existing-store.ts';
import type { FactomNode } from './factom-node.ts';
import { type Publication, Publisher, type PublishOptions } from './publish.ts';
import { withRetries } from './retrying-node.ts';
import type { UploadPlan } from './upload.ts';

/** The options of {@link publishStore}. */
export interface PublishStoreOptions extends PublishOptions, Omit<WriteOptions, 'onProgress'> {}

/** The options of {@link republishStore}. `namespace` and the metadata are those of the new chain. */
export interface RepublishOptions extends PublishOptions, LabelOptions {}

/** The price of giving a store a new chain. */
export interface RepublishQuote extends StoreQuote {
  /** The one entry to publish, encoded. */
  readonly firstEntry: Uint8Array<ArrayBuffer>;
}

/**
 * Pays for `content` and puts it on the network. After any failure, the same call resumes and pays only
 * for what is missing. An error after the first payment has `paid`, `chainId` and the entries' hashes in
 * its `details`.
 * @throws {StowageError} as `quoteStore` does, and `CHAIN_TAKEN`, `CHAIN_PENDING`, `NODE_SYNCING`,
 * `INSUFFICIENT_FUNDS`, `NOT_CONFIRMED`, `NOT_ACKNOWLEDGED`, `ENTRY_REJECTED` or `PUBLISH_FAILED`.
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
  const retrying = withRetries(node, options);
  const built = await buildStore(content, whileReading(options));
  return new Publisher(retrying, signer, built.quote, planUpload(built, options), options).publish();
}

/**
 * Verifies a store, and prices a first entry that reuses its index under another `namespace`. The old
 * metadata is not carried over, because nothing proves who wrote it.
 */
export async function quoteRepublish(
  lookup: EntryLookup,
  store: StoreReference,
  options: ReadOptions & LabelOptions,
): Promise<RepublishQuote> {
  const labels = checkLabels(options);
  return quoteFirstEntry(await verifyStore(lookup, store, options), labels, options);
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
  const labels = checkLabels(options);
  const retrying = withRetries(node, options);
  const found = await findStore(retrying, store, options);
  const reused = await checkExistingStore(retrying, found, whileReading(options));
  const { firstEntry, ...quote } = quoteFirstEntry(found.info, labels, options);
  const { chainId, firstEntryHash: hash, credits } = quote;
  const plan: UploadPlan = {
    payments: [{ hash, credits, newChainId: chainId }],
    async *entries() {
      yield { hash, bytes: firstEntry };
    },
  };
  return new Publisher(retrying, signer, quote, plan, options).publish(reused);
}

function quoteFirstEntry(
  { dataHash, size, compression, indexStart }: StoreInfo,
  labels: LabelOptions,
  options: BackendOptions,
): RepublishQuote {
  const firstEntry = encodeFirstEntry({ ...labels, dataHash, size, compression, indexStart });
  const credits = quoteEntry(firstEntry, { newChain: true });
  return { ...describeStore(withHash(firstEntry, options)), entryCount: 1, credits, firstEntry };
}

function whileReading<T extends PublishOptions>(
  options: T,
): Omit<T, 'onProgress'> & { onProgress(progress: Progress): void } {
  return { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, stage: 'read' }) };
}

function planUpload(
  { quote, firstEntry, index, blockHashes, blocks }: BuiltStore,
  options: BackendOptions,
): UploadPlan {
  const { chainId } = quote;
  const payments: Payment[] = [
    { hash: firstEntry.hash, credits: quoteEntry(firstEntry.bytes, { newChain: true }), newChainId: chainId },
    ...index.map(({ hash, bytes }) => ({ hash, credits: creditsFor(bytes.length) })),
  ];
  const seen = new Set<string>();
  let left = storedSizeOf(quote);
  for (const hash of splitHashes(blockHashes)) {
    if (!seen.has(keyOf(hash)))
      payments.push({ hash, credits: creditsFor(HEADER_SIZE + Math.min(left, BLOCK_SIZE)) });
    seen.add(keyOf(hash));
    left -= BLOCK_SIZE;
  }

  async function* entries(): AsyncGenerator<HashedEntry> {
    yield* [firstEntry, ...index];
    const planned = splitHashes(blockHashes);
    for await (const bytes of blocks()) {
      const block = withHash(bytes, options);
      const expected = planned.next();
      if (expected.done || !equalBytes(block.hash, expected.value)) throw sourceChanged();
      yield block;
    }
  }

  return { payments, entries };
}
