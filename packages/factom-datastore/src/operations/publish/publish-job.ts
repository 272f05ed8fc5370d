/** Turns content, or a store that is on the node, into the entries to pay for. @module */
import { type BackendOptions, type Content, equalBytes, type InputFile } from '@x/primitives';
import { BLOCK_SIZE, storedSizeOf } from '../../format/block-index.ts';
import type { Payment, Signer } from '../../format/commit.ts';
import { creditsFor, type HashedEntry, HEADER_SIZE, quoteEntry, withHash } from '../../format/entry.ts';
import { encodeFirstEntry, type LabelOptions } from '../../format/first-entry.ts';
import { keyOf, splitHashes } from '../../hashing/hashes.ts';
import type { EntryLookup } from '../lookup.ts';
import {
  describeStore,
  type FoundStore,
  findStore,
  type StoreInfo,
  type StoreReference,
} from '../read/find-store.ts';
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
import { type PublishOptions, whileReading } from './publish-options.ts';
import { type RetryingNode, withRetries } from './retrying-node.ts';

/** What is to be published, where, and who pays. */
export interface PublishJob {
  readonly node: RetryingNode;
  readonly signer: Signer;
  readonly options: PublishOptions;
  readonly store: StoreQuote;
  /** One for each distinct entry, starting with the chain's first entry. */
  readonly payments: readonly Payment[];
  /** Yields the entries in the same order, possibly with duplicates in between. */
  entries(signal: AbortSignal | undefined): AsyncGenerator<HashedEntry>;
  /** Another store, whose index this one's first entry points to. It has yet to be verified. */
  readonly reused?: FoundStore | undefined;
}

/** The price of giving a store a new chain. */
export interface RepublishQuote extends StoreQuote {
  /** The one entry to publish, encoded. */
  readonly firstEntry: Uint8Array<ArrayBuffer>;
}

export async function jobForContent(
  client: FactomNode,
  content: Content,
  signer: Signer,
  options: PublishOptions & Omit<WriteOptions, 'onProgress'>,
): Promise<PublishJob> {
  const node = withRetries(client, options);
  const built = await buildStore(content, whileReading(options));
  const store = built.quote;
  await signer?.keyGuard?.(publicParts(store, built.content), { signal: options.signal });

  async function* entries(signal: AbortSignal | undefined): AsyncGenerator<HashedEntry> {
    yield* [built.firstEntry, ...built.index];
    const planned = splitHashes(built.blockHashes);
    for await (const bytes of built.blocks(signal)) {
      const block = withHash(bytes, options);
      const expected = planned.next();
      if (expected.done || !equalBytes(block.hash, expected.value)) throw sourceChanged();
      yield block;
    }
  }

  return { node, signer, options, store, payments: paymentsFor(built), entries };
}

export async function jobForExisting(
  client: FactomNode,
  existing: StoreReference,
  signer: Signer,
  options: PublishOptions & LabelOptions,
): Promise<PublishJob> {
  const labels = checkLabels(options);
  const node = withRetries(client, options);
  await signer?.keyGuard?.(publicParts(labels), { signal: options.signal });
  const reused = await findStore(node, existing, options);
  const { firstEntry: bytes, ...store } = quoteFirstEntry(reused.info, labels, options);
  const { chainId: newChainId, firstEntryHash: hash, credits } = store;

  async function* entries(): AsyncGenerator<HashedEntry> {
    yield { hash, bytes };
  }

  return { node, signer, options, store, payments: [{ hash, credits, newChainId }], entries, reused };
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

function quoteFirstEntry(old: StoreInfo, labels: LabelOptions, options: BackendOptions): RepublishQuote {
  const { dataHash, size, compression, indexStart } = old;
  const firstEntry = encodeFirstEntry({ ...labels, dataHash, size, compression, indexStart });
  const credits = quoteEntry(firstEntry, { newChain: true });
  return { ...describeStore(withHash(firstEntry, options)), entryCount: 1, credits, firstEntry };
}

/** What the key guard must search. Each part is named after the argument or option that gave it. */
function publicParts(labels: LabelOptions, content: Content = ''): InputFile[] {
  const namespace = (labels.namespace ?? []).map((part) => ({ name: 'namespace', content: part }));
  const metadata = { name: 'metadata', content: labels.metadataJson ?? '' };
  return [{ name: 'content', content }, ...namespace, metadata];
}

function paymentsFor({ quote, firstEntry, index, blockHashes }: BuiltStore): Payment[] {
  const newChainId = quote.chainId;
  const payments: Payment[] = [
    { hash: firstEntry.hash, credits: quoteEntry(firstEntry.bytes, { newChain: true }), newChainId },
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
  return payments;
}
