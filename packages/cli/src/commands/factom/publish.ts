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
import type { Progress } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { count, fields } from '../../shell/format.ts';
import { type PublicContent, refuseSigningKey } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { formatPrice, reportStore, storeLines } from './describe.ts';
import { showPasses, withData } from './input.ts';
import { labelsOf, type WriteFlags, writeOptionsOf } from './options.ts';
import { checkChainId, connect, type NodeFlags } from './sources.ts';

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
  const options = await writeOptionsOf(flags);
  const publication = await withData(context, file, async (data) => {
    await refuseKeyIn(context, flags, options, [{ name: file, content: data }]);
    return runPublish(context, flags, showPasses(context, data), (more) =>
      publishStore(node, data, signer, { ...options, ...more }),
    );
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
  const { concurrency, maxSize, backend } = flags;
  const options = { ...(await labelsOf(flags)), concurrency, maxSize, backend };
  const onProgress = context.progress('verifying');
  if (flags.quote) {
    return reportStore(context, await quoteRepublish(node, store, { ...options, onProgress }));
  }
  const signer = createSigner(await readKey(flags));
  await refuseKeyIn(context, flags, options, []);
  return reportPublication(
    context,
    await runPublish(context, flags, onProgress, (more) =>
      republishStore(node, store, signer, { ...options, ...more }),
    ),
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

/** Gives `work` the options that show its progress and ask the user before it pays. */
async function runPublish(
  context: Context,
  flags: PublishFlags,
  showReading: (progress: Progress) => void,
  work: (options: PublishOptions) => Promise<Publication>,
): Promise<Publication> {
  // Ctrl-C ends the process at once, so the library's own account of what was paid is never printed.
  const noteInterruption = (): void =>
    context.note(
      'Interrupted. Part of the bill above may have been paid. Run the same command within an hour to resume without paying twice.',
    );
  const stages = { read: showReading, send: context.progress('sending', 'payments and entries') };
  const noted = new Set<string>();
  return work({
    concurrency: flags.concurrency,
    ackTimeout: flags.ackTimeout,
    batchSize: flags.batchSize,
    blockTimeout: flags.wait ? BLOCK_TIMEOUT : undefined,
    onProgress: (progress) => stages[progress.stage](progress),
    onCheckProgress: context.progress('asking the node', 'entries'),
    onBlockProgress: context.progress('waiting for blocks', 'entries'),
    onRetry({ code, message }) {
      // factomd's "Internal error" passes within moments, so it is not worth a line.
      if (code === 'RPC_ERROR' || noted.has(code)) return;
      noted.add(code);
      context.note(`Waiting, because ${message}.`);
    },
    async confirm(bill) {
      await confirmBill(context, bill, flags);
      process.off('exit', noteInterruption).once('exit', noteInterruption);
    },
  }).finally(() => process.off('exit', noteInterruption));
}

function confirmBill(context: Context, bill: Bill, flags: ConfirmFlags): Promise<void> {
  if (bill.lapsed)
    context.warn('the node has discarded some payments, so those entries must be paid for again');
  const lines = {
    'to pay': formatPrice(bill.credits, bill.entryCount),
    from: `${bill.address}, which has ${bill.balance.toLocaleString('en-US')}`,
  };
  return confirmSpending(storeLines(bill.store, lines), flags);
}

function reportPublication(context: Context, result: Publication): Report {
  if (result.differs)
    context.warn('the chain already holds this data, with other metadata, compression or index');
  const outcome = result.status === 'published' ? 'published' : 'already published';
  const next =
    'run this again with --wait to make sure that it stays; until then, read it with --first-entry';
  const report = reportStore(
    context,
    result,
    {},
    {
      paid: count(result.paid, 'entry credit'),
      status: `${outcome}, ${result.confirmed ? 'and every entry is in a block' : 'but some entries are not in a block yet'}`,
      next: result.confirmed ? undefined : next,
    },
  );
  // With `onPrinted`, the report of a paid write goes to stderr if stdout is full or closed.
  return { ...report, onPrinted() {} };
}
