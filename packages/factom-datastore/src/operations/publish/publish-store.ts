/** The two things that can be published: content, and a new name for a store that exists. @module */
import { type BackendOptions, type Content, equalBytes, type Progress } from '@x/primitives';
import { BLOCK_SIZE, storedSizeOf } from '../../format/block-index.ts';
import type { Payment, Signer } from '../../format/commit.ts';
import { creditsFor, type HashedEntry, HEADER_SIZE, quoteEntry, withHash } from '../../format/entry.ts';
import { encodeFirstEntry, type LabelOptions } from '../../format/first-entry.ts';
import { keyOf, splitHashes } from '../../hashing/hashes.ts';
import type { EntryLookup } from '../lookup.ts';
import { describeStore, type StoreReference } from '../read/find-store.ts';
import { type ReadOptions, verifyStore } from '../read/read-store.ts';
import {
  type BuiltStore,
  buildStore,
  checkLabels,
  type StoreQuote,
  type WriteOptions,
} from '../write/build-store.ts';
import { sourceChanged } from '../write/store-source.ts';
import type { FactomNode } from './factom-node.ts';
import { type Publication, type PublishOptions, publish } from './publish.ts';
import type { Parcel } from './upload.ts';

export interface PublishStoreOptions extends PublishOptions, Omit<WriteOptions, 'onProgress'> {}

export interface RepublishOptions extends PublishOptions, LabelOptions {}

export interface RepublishQuote extends StoreQuote {
  /** The one entry to publish, encoded. */
  readonly firstEntry: Uint8Array;
}

/**
 * Puts `content` on the network. After any failure, the same call resumes and pays only for what is missing.
 * @throws {StowageError} as `quoteStore` does, and `CHAIN_TAKEN`, `CHAIN_PENDING`, `INSUFFICIENT_FUNDS`,
 * `NOT_CONFIRMED`, `NOT_ACKNOWLEDGED` or `ENTRY_REJECTED`.
 */
export async function publishStore(
  node: FactomNode,
  content: Content,
  signer: Signer,
  options: PublishStoreOptions = {},
): Promise<Publication> {
  const built = await buildStore(content, whileReading(options));
  return publish(node, signer, built.quote, parcelOf(built, options), options);
}

/**
 * Verifies a store, and prices a first entry that reuses its index under `namespace`. The old metadata is
 * not carried over, because nothing shows who wrote it.
 */
export async function quoteRepublish(
  lookup: EntryLookup,
  store: StoreReference,
  options: ReadOptions & LabelOptions,
): Promise<RepublishQuote> {
  const labels = checkLabels(options);
  const { dataHash, size, compression, indexStart } = await verifyStore(lookup, store, options);
  const firstEntry = encodeFirstEntry({ ...labels, dataHash, size, compression, indexStart });
  const credits = quoteEntry(firstEntry, { newChain: true });
  return { ...describeStore(withHash(firstEntry, options)), entryCount: 1, credits, firstEntry };
}

/** Publishes what {@link quoteRepublish} prices. The old store must be on this node. */
export async function republishStore(
  node: FactomNode,
  store: StoreReference,
  signer: Signer,
  options: RepublishOptions,
): Promise<Publication> {
  const { firstEntry, ...quote } = await quoteRepublish(node, store, whileReading(options));
  const { chainId, firstEntryHash: hash, credits } = quote;
  async function* entries(): AsyncGenerator<HashedEntry> {
    yield { hash, bytes: firstEntry };
  }
  return publish(
    node,
    signer,
    quote,
    { chainId, payments: [{ hash, credits, newChainId: chainId }], entries },
    options,
  );
}

function whileReading<T extends PublishOptions>(
  options: T,
): Omit<T, 'onProgress'> & { onProgress(progress: Progress): void } {
  return { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, stage: 'read' }) };
}

function parcelOf(
  { quote, firstEntry, index, blockHashes, blocks }: BuiltStore,
  options: BackendOptions,
): Parcel {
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

  return { chainId, payments, entries };
}
