/**
 * Publish, append, transfer and fork. Each checks the funds for the whole write before it sends anything, validates every
 * transaction, and returns once all are in blocks.
 * @module
 */
import type { Script, Transaction } from '@ckb-lumos/base';
import { type Content, isRereadable, type Plan, StowageError } from '@x/primitives';
import { createPlan } from '@x/primitives/publish';
import type { Signer } from '../../format/ckb/default-lock.ts';
import type { PlanQuote } from '../../format/plan.ts';
import { type FileId, formatUri, toFileId } from '../../format/uri.ts';
import type { Chain } from '../chain.ts';
import { type Receipt, runTask, signRest } from '../payment/run-task.ts';
import { checkSigner } from '../payment/signer.ts';
import type { FileInfo } from '../read/file-info.ts';
import {
  checkInputs,
  describeInput,
  type FileInput,
  holdInMemory,
  type Names,
  type SizeOptions,
} from './file-input.ts';
import { type FileRequest, openFileTask, type WriteOptions } from './file-task.ts';
import type { ScriptOptions } from './job.ts';
import { quotePublish } from './quote.ts';

/** Options of {@link publishFile} and {@link publishFiles}. */
export interface PublishOptions extends WriteOptions, ScriptOptions {}

/** Options of {@link appendFile} and {@link transferFile}. */
export interface UpdateOptions extends WriteOptions {
  /** The file's owner, who must sign too. It is needed only if someone else pays. */
  readonly owner?: Signer | undefined;
}

/** The file as the write left it, and what the write paid. */
export interface WriteResult extends FileInfo, Receipt {}

/** The stored files, in the order given, and what the write paid. */
export interface PublishResult extends Receipt {
  readonly files: readonly FileInfo[];
}

/**
 * Stores a new file, in as many transactions as it needs.
 * @example
 * ```js
 * import { publishFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * // This ledger is a simulation in memory, not a network. To publish, pass `createRpcClient(url)` and a `signer`.
 * const file = await publishFile(createLedger(), 'Hello', { filename: 'hello.txt', contentType: 'text/plain' });
 * console.log(file.uri); // ckbfs://…
 * ```
 */
export function publishFile(
  chain: Chain,
  content: Content,
  options: PublishOptions & Names & SizeOptions = {},
): Promise<WriteResult> {
  return writeOne(chain, content, { ...options, operation: 'publish' });
}

/**
 * Stores several files. Those that fit share a transaction.
 * @example
 * ```js
 * import { publishFiles } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const { files, transactions } = await publishFiles(createLedger(), [
 *   { name: 'index.html', content: '<h1>Hi</h1>', contentType: 'text/html' },
 *   { name: 'style.css', content: 'h1 { color: red }', contentType: 'text/css' },
 * ]);
 * console.log(files.length, transactions.length); // 2 1
 * ```
 */
export async function publishFiles(
  chain: Chain,
  files: readonly (FileInput | File)[],
  options: PublishOptions = {},
): Promise<PublishResult> {
  return write(chain, { ...options, operation: 'publish', inputs: checkInputs(files) });
}

/**
 * Prices {@link publishFiles}, and spends nothing until you call `publish`. A plan may be run more than once, so
 * a stream is read into memory, up to 256 MiB.
 * @example
 * ```js
 * import { formatCkb, planPublish } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const plan = await planPublish(createLedger(), [new File(['Hello'], 'a.txt', { type: 'text/plain' })]);
 * console.log(formatCkb(plan.quote.locked)); // 189 CKB
 * console.log((await plan.publish()).files[0]?.uri); // ckbfs://…
 * ```
 */
export async function planPublish(
  chain: Chain,
  files: readonly (FileInput | File)[],
  options: Omit<PublishOptions, 'journal' | 'confirm' | 'onProgress'> = {},
): Promise<Plan<PublishResult, PlanQuote>> {
  const signer = checkSigner(options.signer ?? chain.signer);
  const network = await chain.network({ signal: options.signal });
  const inputs: FileInput[] = [];
  for (const file of checkInputs(files)) {
    const isReady = file.size !== undefined && isRereadable(file.content);
    inputs.push(isReady ? file : await holdInMemory(file, options));
  }
  const quote = quotePublish(inputs, { ...options, signer, network });
  return createPlan(quote, (run) => publishFiles(chain, inputs, { ...options, ...run }));
}

/**
 * Yields the signed transactions of {@link publishFiles} and sends none. Send them in order, and keep
 * fewer than 25 of them unconfirmed, which is a node's limit.
 */
export async function* buildPublish(
  chain: Chain,
  files: readonly (FileInput | File)[],
  options: Omit<PublishOptions, 'journal' | 'onProgress'> = {},
): AsyncGenerator<Transaction> {
  const task = await openFileTask(chain, { ...options, operation: 'publish', inputs: checkInputs(files) });
  try {
    for await (const { transaction } of signRest(chain, task, options)) yield transaction;
  } finally {
    await task.close();
  }
}

/**
 * Adds content to the end of a file. The file keeps its URI and its owner, whoever pays.
 * @example
 * ```js
 * import { appendFile, publishFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const { uri } = await publishFile(chain, 'Hello, ');
 * const file = await appendFile(chain, uri, 'world');
 * console.log(file.uri === uri); // true
 * ```
 */
export function appendFile(
  chain: Chain,
  uri: string | FileId,
  content: Content,
  options: UpdateOptions & SizeOptions = {},
): Promise<WriteResult> {
  return writeOne(chain, content, { ...options, operation: 'append', uri });
}

/**
 * Makes an address or a lock the owner of a file. If the protocol's plain transfer would hide the file's last
 * segment from other readers, it appends zero bytes for the new owner instead, which locks 64 CKB more.
 * @example
 * ```js
 * import { createSigner, publishFile, transferFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const friend = createSigner(crypto.getRandomValues(new Uint8Array(32)));
 * const { uri } = await publishFile(chain, 'A gift');
 * const { owner } = await transferFile(chain, uri, friend.lock);
 * console.log(owner.args === friend.lock.args); // true
 * ```
 */
export async function transferFile(
  chain: Chain,
  uri: string | FileId,
  to: string | Script,
  options: Omit<UpdateOptions, 'to'> = {},
): Promise<WriteResult> {
  if (to === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'a transfer needs an address or a lock to go to');
  return writeOne(chain, '', { ...options, operation: 'transfer', uri, to, size: 0 });
}

/**
 * Starts a new file with all of a version 2 file's bytes and then `content`, paying only for `content`.
 * Anyone may fork any file.
 * @throws {StowageError} `NEEDS_OWN_SCRIPTS` unless the network has this package's scripts.
 * @example
 * ```js
 * import { forkFile, publishFile, readFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const origin = await publishFile(chain, 'a shared header, ');
 * const fork = await forkFile(chain, origin.uri, 'my ending');
 * console.log((await readFile(chain, fork.uri, () => {})).size); // 26
 * ```
 */
export function forkFile(
  chain: Chain,
  uri: string | FileId,
  content: Content,
  options: WriteOptions & Names & SizeOptions = {},
): Promise<WriteResult> {
  return writeOne(chain, content, { ...options, operation: 'fork', scripts: 'own', uri });
}

async function write(chain: Chain, request: FileRequest): Promise<PublishResult> {
  const isNew = request.operation === 'publish' || request.operation === 'fork';
  const target = isNew ? 'new file' : { uri: formatUri(toFileId(request.uri as string | FileId)) };
  const { task, receipt } = await runTask(chain, request, target, () => openFileTask(chain, request));
  return { files: task.files, ...receipt };
}

async function writeOne(
  chain: Chain,
  content: Content,
  request: Omit<FileRequest, 'inputs'> & Omit<FileInput, 'content'>,
): Promise<WriteResult> {
  const inputs = [describeInput({ ...request, content })];
  const { files, ...receipt } = await write(chain, { ...request, inputs });
  return { ...(files[0] as FileInfo), ...receipt };
}
