/** The commands that have to do with credits: `factom publish`, `republish` and `address`. @module */
import {
  type Bill,
  createSigner,
  formatAddress,
  formatSecretAddress,
  type LabelOptions,
  type Publication,
  type PublishOptions,
  parseSeed,
  publishStore,
  quoteRepublish,
  republishStore,
} from '@x/factom-datastore';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { count, fields } from '../../shell/format.ts';
import { type PublicContent, refuseSigningKey } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { formatPrice, reportStore, storeLines } from './describe.ts';
import { labelsOf, type WriteFlags, writeOptionsOf } from './options.ts';
import { checkChainId, connect, type NodeFlags } from './sources.ts';
import { withData } from './write.ts';

interface PublishFlags extends WriteFlags, NodeFlags, KeyFlags, ConfirmFlags {
  readonly rpc: string;
  readonly concurrency?: number;
  readonly ackTimeout?: number;
  readonly batchSize?: number;
  readonly wait?: boolean;
}

/** How long `--wait` waits: three blocks, at a network's default of ten minutes each. */
const BLOCK_TIMEOUT = 30 * 60_000;

export async function publish(context: Context, file: string, flags: PublishFlags): Promise<Report> {
  const node = connect(flags.rpc, flags);
  const signer = createSigner(await readKey(flags));
  const options = { ...(await writeOptionsOf(context, flags)), ...publishOptionsOf(context, flags) };
  const publication = await withData(context, file, async (data) => {
    await refuseKeyIn(context, flags, options, [{ name: file, content: data }]);
    return noteIfInterrupted(context, () => publishStore(node, data, signer, options));
  });
  return reportPublication(context, publication);
}

export async function republish(
  context: Context,
  chainId: string,
  flags: PublishFlags & { quote?: boolean; firstEntry?: Uint8Array },
): Promise<Report> {
  const node = connect(flags.rpc, flags);
  const store = { chainId: checkChainId(chainId), firstEntryHash: flags.firstEntry };
  const options = { ...(await labelsOf(flags)), ...publishOptionsOf(context, flags) };
  if (flags.quote) {
    return reportStore(
      context,
      await quoteRepublish(node, store, { ...options, onProgress: context.onProgress }),
    );
  }
  const signer = createSigner(await readKey(flags));
  await refuseKeyIn(context, flags, options, []);
  return reportPublication(
    context,
    await noteIfInterrupted(context, () => republishStore(node, store, signer, options)),
  );
}

export async function address(_context: Context, flags: KeyFlags & NodeFlags): Promise<Report> {
  const address = formatAddress(createSigner(await readKey(flags)).publicKey);
  const balance = flags.rpc === undefined ? undefined : await connect(flags.rpc, flags).getBalance(address);
  return {
    json: { address, balance },
    text: () =>
      fields({ address, balance: balance === undefined ? undefined : count(balance, 'entry credit') }),
  };
}

/** Refuses to publish the payer's key, whether it is in the data, the namespace or the metadata. */
function refuseKeyIn(
  context: Context,
  flags: PublishFlags,
  { namespace = [], metadataJson = '' }: LabelOptions,
  data: readonly PublicContent[],
): Promise<void> {
  const labels = [
    ...namespace.map((content) => ({ name: '--namespace', content })),
    { name: flags.metadataFile ?? '--metadata', content: metadataJson },
  ];
  return refuseSigningKey(context, flags, [...data, ...labels], (key) => {
    const seed = parseSeed(key);
    return [seed, formatSecretAddress(seed)];
  });
}

/** Ctrl-C ends the process at once, so the library's own account of what was paid is never printed. */
async function noteIfInterrupted<T>(context: Context, work: () => Promise<T>): Promise<T> {
  const note = (): void =>
    context.note(
      'Interrupted. Part of any bill above may have been paid. Run the same command within the hour to resume without paying twice.',
    );
  process.once('exit', note);
  return work().finally(() => process.off('exit', note));
}

function publishOptionsOf(context: Context, flags: PublishFlags): PublishOptions {
  const { concurrency, ackTimeout, batchSize, maxSize, backend } = flags;
  const confirm = ({ store, credits, entryCount, address, balance, lapsed }: Bill): Promise<void> => {
    if (lapsed)
      context.warn('the node discarded some commits before their reveals, so they must be paid again');
    const lines = {
      'to pay': formatPrice(credits, entryCount),
      from: `${address}, which has ${balance.toLocaleString('en-US')}`,
    };
    return confirmSpending(storeLines(store, lines), flags);
  };
  const stages = { read: context.progress('reading'), send: context.progress('sending', 'messages') };
  return {
    concurrency,
    ackTimeout,
    batchSize,
    maxSize,
    backend,
    onProgress: (progress) => stages[progress.stage](progress),
    onBlockProgress: context.progress('waiting for blocks', 'entries'),
    confirm,
    blockTimeout: flags.wait ? BLOCK_TIMEOUT : undefined,
  };
}

function reportPublication(context: Context, result: Publication): Report {
  if (result.differs)
    context.warn('the chain already holds this data, with other metadata, compression or index');
  const outcome = result.status === 'published' ? 'published' : 'already published';
  const next =
    'run this again with --wait to make sure that it stays; until then, read it with --first-entry';
  return reportStore(
    context,
    result,
    {},
    {
      paid: count(result.paid, 'entry credit'),
      status: `${outcome}, ${result.confirmed ? 'and every entry is in a block' : 'but not yet all in blocks'}`,
      next: result.confirmed ? undefined : next,
    },
  );
}
