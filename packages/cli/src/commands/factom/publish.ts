/** The commands that have to do with credits: `factom publish`, `republish` and `address`. @module */
import {
  type Bill,
  createSigner,
  formatAddress,
  type Publication,
  type PublishOptions,
  publishStore,
  quoteRepublish,
  republishStore,
} from '@x/factom-datastore';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { count, fields } from '../../shell/format.ts';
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

/** Three of the ten-minute blocks that a network has by default. */
const BLOCK_TIMEOUT = 30 * 60_000;

export async function publish(context: Context, file: string, flags: PublishFlags): Promise<Report> {
  const node = connect(flags.rpc, flags);
  const signer = createSigner(await readKey(flags));
  const options = { ...(await writeOptionsOf(context, flags)), ...publishOptionsOf(context, flags) };
  return reportPublication(
    context,
    await withData(context, file, (data) => publishStore(node, data, signer, options)),
  );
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
  return reportPublication(
    context,
    await republishStore(node, store, createSigner(await readKey(flags)), options),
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

function publishOptionsOf({ onProgress, warn }: Context, flags: PublishFlags): PublishOptions {
  const { concurrency, ackTimeout, batchSize, maxSize, backend } = flags;
  const confirm = ({ store, credits, entryCount, address, balance, lapsed }: Bill): Promise<void> => {
    if (lapsed) warn("an earlier run's commits seem to have lapsed; those that have must be paid again");
    const lines = {
      'to pay': formatPrice(credits, entryCount),
      from: `${address}, which has ${balance.toLocaleString('en-US')}`,
    };
    return confirmSpending(storeLines(store, lines), flags);
  };
  return {
    concurrency,
    ackTimeout,
    batchSize,
    maxSize,
    backend,
    onProgress,
    confirm,
    blockTimeout: flags.wait ? BLOCK_TIMEOUT : undefined,
  };
}

function reportPublication(context: Context, result: Publication): Report {
  if (result.differs)
    context.warn('the chain already holds this data, with other metadata, compression or index');
  const outcome = result.status === 'published' ? 'published' : 'already published';
  const pending = result.confirmed ? '' : '; until its block closes, read it with --first-entry';
  return reportStore(
    context,
    result,
    {},
    { paid: count(result.paid, 'entry credit'), status: `${outcome}${pending}` },
  );
}
