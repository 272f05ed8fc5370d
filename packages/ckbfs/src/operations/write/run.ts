/** Runs a job from its request to its last block. @module */
import type { Output } from '@ckb-lumos/base';
import {
  type Content,
  collectBytes,
  StowageError,
  sizeOf,
  throwIfAborted,
  type WorkOptions,
} from '@x/primitives';
import { checksummerFor } from '../../format/checksum.ts';
import { formatAddress } from '../../format/ckb/address.ts';
import type { Signer } from '../../format/ckb/default-lock.ts';
import { sameScript, totalCapacity } from '../../format/ckb/transaction.ts';
import type { Quote } from '../../format/plan.ts';
import type { Operation } from '../../format/rules/standard.ts';
import { splitArgs } from '../../format/type-id.ts';
import type { FileId } from '../../format/uri.ts';
import type { Chain } from '../chain.ts';
import type { FileInfo } from '../read/file-info.ts';
import { openStates } from '../read/states.ts';
import { buildNext, type Writer } from './build.ts';
import { ContentReader } from './content-reader.ts';
import { Cursor } from './cursor.ts';
import { askFirst, checkSigner, inTurn, type PaymentOptions, Purse, type Signed } from './funding.ts';
import { createJob, type LayoutOptions, type Names, type ScriptOptions } from './job.ts';
import { type Journal, type Resumed, resume } from './resume.ts';

export interface WriteOptions extends WorkOptions, PaymentOptions, LayoutOptions {
  /** Lets the same call go on after an interruption. */
  readonly journal?: Journal | undefined;
}

export interface SizeOptions {
  /** The length of a stream. Without it, a stream is held in memory, up to 256 MiB, to be priced first. */
  readonly size?: number | undefined;
}

export interface FileInput extends Names, SizeOptions {
  readonly content: Content;
}

export interface Receipt {
  /** Hashes, in order, those of an interrupted run included. All are in blocks. */
  readonly transactions: readonly string[];
  /** How many of them an interrupted run had sent. */
  readonly resumed: number;
  /** The shannons that this call paid to miners, and locked in cells. */
  readonly fee: bigint;
  readonly locked: bigint;
}

export interface Order extends WriteOptions, ScriptOptions {
  readonly operation: Operation;
  readonly inputs: readonly FileInput[];
  readonly uri?: string | FileId | undefined;
  readonly owner?: Signer | undefined;
}

/** Nodes refuse a transaction with 25 unconfirmed ancestors. */
const MAX_UNCONFIRMED = 20;
const MAX_UNSIZED = 256 * 2 ** 20;

export function write(
  chain: Chain,
  order: Order,
): Promise<Receipt & { readonly files: readonly FileInfo[] }> {
  const { signal, onProgress } = order;
  return inTurn(chain, async () => {
    const writer = await openWriter(chain, order);
    const { cursor } = writer;
    try {
      const resumed = await resume(writer, order.journal);
      const total = cursor.job.files.reduce((sum, { size }) => sum + size, 0);
      const transactions = [...resumed.transactions];
      let [fee, locked] = [0n, 0n];
      for await (const signed of signRest(chain, writer, order, resumed.funding)) {
        const oldest = transactions.at(-MAX_UNCONFIRMED);
        if (oldest !== undefined) await chain.waitForCommit(oldest, { signal });
        await resumed.record(signed);
        throwIfAborted(signal);
        await chain.send(signed.transaction, { signal });
        transactions.push(signed.txHash);
        fee += signed.fee;
        locked += newlyLocked(signed);
        onProgress?.({ done: cursor.bytesDone, total });
      }
      for (const txHash of transactions.slice(-MAX_UNCONFIRMED))
        await chain.waitForCommit(txHash, { signal });
      return { files: cursor.finished, transactions, resumed: resumed.transactions.length, fee, locked };
    } finally {
      await closeWriter(writer);
    }
  });
}

export async function openWriter(chain: Chain, order: Order): Promise<Writer> {
  const { signal } = order;
  const payer = checkSigner(order.signer ?? chain.signer);
  const holder = order.owner === undefined ? payer : checkSigner(order.owner);
  const states = await openStates(chain, { signal });
  const from = order.operation === 'publish' ? undefined : await states.resolve(order.uri as string | FileId);
  const files: (FileInput & { readonly size: number })[] = [];
  for (const input of order.inputs) {
    const size = input.size ?? sizeOf(input.content);
    const held =
      size === undefined ? await collectBytes(input.content, { signal, maxSize: MAX_UNSIZED }) : undefined;
    files.push({ ...input, content: held ?? input.content, size: held?.length ?? (size as number) });
  }
  return {
    cursor: new Cursor(createJob(states.network, { ...order, files, from, payer, holder })),
    readers: files.map(({ content, size }) => new ContentReader(content, size, { signal })),
    purse: new Purse(chain, payer, order),
    states,
    holder,
  };
}

export async function closeWriter({ readers }: Writer): Promise<void> {
  for (const reader of readers) await reader.close();
}

/** Makes sure that the whole job can be done and is wanted, and then yields its transactions. */
export async function* signRest(
  chain: Chain,
  writer: Writer,
  order: Order,
  funding: Resumed['funding'],
): AsyncGenerator<Signed> {
  const { cursor, purse } = writer;
  if (cursor.isDone) return;
  const quote = cursor.quote();
  await checkStart(chain, writer, order, quote);
  await purse.gather(quote.total, cursor.job.network, funding);
  await askFirst(order, quote);
  while (!cursor.isDone) {
    throwIfAborted(order.signal);
    yield await buildNext(writer);
  }
}

async function checkStart(
  chain: Chain,
  { cursor, holder }: Writer,
  { signal }: Order,
  quote: Quote,
): Promise<void> {
  const { job } = cursor;
  const [next] = cursor.upcoming();
  const previous = next?.previous?.cell;
  if (splitArgs(job.layout.type).hasherHash !== undefined && !next?.isBare) {
    if (job.deployment.scripts === 'deployed' && (previous !== undefined || quote.transactions.length > 1)) {
      throw new StowageError(
        'NEEDS_OWN_SCRIPTS',
        'under the deployed scripts, a file with a custom hasher can never get a second segment',
      );
    }
    if (checksummerFor(job.layout.type, job).cellDep === undefined)
      throw new StowageError('INVALID_ARGUMENT', 'to write, a custom hasher needs its cellDep');
  }
  if (previous === undefined) return;
  if (!(await chain.isLive(previous.outPoint, { signal }))) {
    throw new StowageError(
      'CELL_SPENT',
      `the file has changed since transaction ${previous.outPoint.txHash}; name it by its TypeID, once pending changes are in a block`,
    );
  }
  if (next?.spendsPrevious && !sameScript(previous.cellOutput.lock, holder.lock)) {
    const [owner, signer] = [previous.cellOutput.lock, holder.lock].map((lock) =>
      formatAddress(lock, job.network.addressPrefix),
    );
    throw new StowageError(
      'NOT_OWNER',
      `the file belongs to ${owner}, whose signature this needs, not to ${signer}`,
    );
  }
}

function newlyLocked({ transaction, inputs }: Signed): bigint {
  const inFiles = (outputs: readonly Output[]): bigint => totalCapacity(outputs.filter(({ type }) => type));
  return inFiles(transaction.outputs) - inFiles(inputs.map(({ cellOutput }) => cellOutput));
}
