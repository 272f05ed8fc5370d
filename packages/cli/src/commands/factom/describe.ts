/** Describes a store, as JSON and as text. @module */
import type { StoreInfo, StoreQuote } from '@x/factom-datastore';
import { decodeUtf8, formatHex } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields, formatSize } from '../../shell/format.ts';

type Store = StoreInfo & Partial<StoreQuote>;
type Lines = Readonly<Record<string, string | undefined>>;

/** Metadata can nest 5,000 levels deep, which would overflow the stack when it is printed as a value. */
const MAX_PRINTED_BRACKETS = 1000;

export function reportStore(context: Context, store: Store, lines: Lines = {}, json: object = {}): Report {
  for (const warning of store.warnings) context.warn(`in the first entry, ${warning}`);
  const isShallow = (store.metadataJson?.match(/[[{]/g)?.length ?? 0) <= MAX_PRINTED_BRACKETS;
  const metadata = isShallow ? store.metadata : undefined;
  const namespace = store.namespace.map(formatHex);
  return { json: { ...store, namespace, metadata, ...json }, text: () => storeLines(store, lines) };
}

export function storeLines(store: Store, more: Lines): string[] {
  const { compression, namespace, entryCount, credits } = store;
  return fields({
    chain: formatHex(store.chainId),
    'first entry': formatHex(store.firstEntryHash),
    'data hash': formatHex(store.dataHash),
    namespace: namespace.length === 0 ? undefined : namespace.map(formatPart).join(' '),
    size: `${formatSize(store.size)}${compression ? `, ${formatSize(compression.size)} with ${compression.format}` : ''}`,
    metadata: store.metadataJson,
    cost: entryCount === undefined || credits === undefined ? undefined : formatPrice(credits, entryCount),
    ...more,
  });
}

export function formatPrice(credits: number, entryCount: number): string {
  return `${count(credits, 'entry credit')} for ${count(entryCount, 'entry', 'entries')}`;
}

function formatPart(part: Uint8Array): string {
  const text = decodeUtf8(part);
  return text === undefined || /\p{C}/u.test(text) ? `0x${formatHex(part)}` : JSON.stringify(text);
}
