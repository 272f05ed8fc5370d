/** The commands that have to do with credits: `factom publish`, `republish` and `address`. @module */
import * as factom from '@x/factom-datastore';
import { type PublishQuote, planPublish, planRepublish } from '@x/factom-datastore/plan';
import type { InputFile, Plan, Progress } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import type { ConfirmFlags } from '../../shell/confirm.ts';
import { count, fields } from '../../shell/format.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { publishPlan } from '../../shell/publish.ts';
import { formatPrice, reportStore, storeLines } from './describe.ts';
import { checkChainId, connect, type NodeFlags } from './read.ts';
import { showPasses, type WriteFlags, withData, writeOptionsOf } from './write.ts';

interface PublishFlags extends WriteFlags, NodeFlags, KeyFlags, ConfirmFlags {
  readonly rpc: string;
  readonly concurrency?: number;
  readonly ackTimeout?: number;
  readonly batchSize?: number;
  readonly wait?: boolean;
  readonly quote?: boolean;
}

type StorePlan = Plan<factom.Publication, PublishQuote>;

/** How long `--wait` waits: three blocks, at a network's default of ten minutes each. */
const BLOCK_TIMEOUT = 30 * 60_000;
const INTERRUPTED =
  'Interrupted. Part of the bill above may have been paid. Run the same command within an hour to resume without paying twice.';

export async function publish(context: Context, file: string, flags: PublishFlags): Promise<Report> {
  const node = connect(flags.rpc, flags);
  const signer = await signerOf(context, flags, file === '-' ? 'stdin' : file);
  const labels = await writeOptionsOf(flags);
  return withData(context, file, async (data) => {
    const options = { ...labels, ...publishOptionsOf(context, flags, showPasses(context, data)) };
    return pay(context, flags, await planPublish(node, data, signer, options));
  });
}

export async function republish(context: Context, chainId: string, flags: PublishFlags): Promise<Report> {
  const node = connect(flags.rpc, flags);
  const store = { chainId: checkChainId(chainId), firstEntryHash: flags.firstEntry };
  const onProgress = context.progress('verifying');
  const options = { ...(await writeOptionsOf(flags)), ...publishOptionsOf(context, flags, onProgress) };
  if (flags.quote)
    return reportStore(context, await factom.quoteRepublish(node, store, { ...options, onProgress }));
  return pay(context, flags, await planRepublish(node, store, await signerOf(context, flags), options));
}

export async function address(_context: Context, flags: KeyFlags & NodeFlags): Promise<Report> {
  const address = factom.formatAddress(factom.createSigner(await readKey(flags)).publicKey);
  const balance = flags.rpc === undefined ? undefined : await connect(flags.rpc, flags).getBalance(address);
  const credits = balance === undefined ? undefined : count(balance, 'entry credit');
  return { json: { address, balance }, text: () => fields({ address, balance: credits }) };
}

/** The signer's guard names the file or flag that holds the key, where the library would name its option. */
async function signerOf(context: Context, flags: PublishFlags, content = ''): Promise<factom.Signer> {
  const signer = await withKeyGuard(context, flags, factom.createSigner(await readKey(flags)));
  const metadata = flags.metadataFile ?? '--metadata';
  const names: Record<string, string> = { content, namespace: '--namespace', metadata };
  const rename = <F extends InputFile>(file: F): F => ({ ...file, name: names[file.name] ?? file.name });
  return { ...signer, keyGuard: (files, options) => signer.keyGuard(files.map(rename), options) };
}

function publishOptionsOf(
  context: Context,
  flags: PublishFlags,
  read: (progress: Progress) => void,
): factom.PublishOptions {
  const stages = { read, send: context.progress('sending', 'payments and entries') };
  // factomd's "Internal error" passes within moments, so it is not worth a line.
  const noted = new Set(['RPC_ERROR']);
  return {
    concurrency: flags.concurrency,
    ackTimeout: flags.ackTimeout,
    batchSize: flags.batchSize,
    blockTimeout: flags.wait ? BLOCK_TIMEOUT : undefined,
    onProgress: (progress) => stages[progress.stage](progress),
    onCheckProgress: context.progress('asking the node', 'entries'),
    onBlockProgress: context.progress('waiting for blocks', 'entries'),
    onRetry({ code, message }) {
      if (!noted.has(code)) context.note(`Waiting, because ${message}.`);
      noted.add(code);
    },
  };
}

function pay(context: Context, flags: ConfirmFlags, plan: StorePlan): Promise<Report> {
  // Ctrl-C ends the process at once, so the library's own account of what was paid is never printed.
  const noteInterruption = (): void => context.note(INTERRUPTED);
  const run: StorePlan['publish'] = (options) =>
    plan
      .publish({
        async confirm(bill) {
          await options?.confirm?.(bill);
          process.off('exit', noteInterruption).once('exit', noteInterruption);
        },
      })
      .finally(() => process.off('exit', noteInterruption));
  return publishPlan(context, flags, {
    plan: { publish: run },
    describe: ({ store, credits, entryCount, address, balance }) =>
      storeLines(store, {
        'to pay': formatPrice(credits, entryCount),
        from: `${address}, which has ${balance.toLocaleString('en-US')}`,
      }),
    report: (result) => reportPublication(context, result),
  });
}

function reportPublication(context: Context, result: factom.Publication): Report {
  if (result.differs)
    context.warn('the chain already holds this data, with other metadata, compression or index');
  const outcome = result.status === 'published' ? 'published' : 'already published';
  const next =
    'run this again with --wait to make sure that it stays; until then, read it with --first-entry';
  return reportStore(context, result, {
    paid: count(result.paid, 'entry credit'),
    status: `${outcome}, ${result.confirmed ? 'and every entry is in a block' : 'but some entries are not in a block yet'}`,
    next: result.confirmed ? undefined : next,
  });
}
