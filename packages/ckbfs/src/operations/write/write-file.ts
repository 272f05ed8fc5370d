/**
 * The four operations. Each checks the funds for the whole job before it sends anything, validates every
 * transaction, and returns once all are in blocks.
 * @module
 */
import type { Script, Transaction } from '@ckb-lumos/base';
import { type Content, StowageError } from '@x/primitives';
import type { Signer } from '../../format/ckb/default-lock.ts';
import type { FileId } from '../../format/uri.ts';
import type { Chain } from '../chain.ts';
import type { FileInfo } from '../read/file-info.ts';
import type { Names, ScriptOptions } from './job.ts';
import {
  closeWriter,
  type FileInput,
  type Order,
  openWriter,
  type Receipt,
  type SizeOptions,
  signRest,
  type WriteOptions,
  write,
} from './run.ts';

export interface PublishOptions extends WriteOptions, ScriptOptions {}

export interface UpdateOptions extends WriteOptions {
  /** Signs for the file's cell, where its owner is not the payer. */
  readonly owner?: Signer | undefined;
}

export interface WriteResult extends FileInfo, Receipt {}

/** Stores a new file, in as many transactions as it needs. */
export function publishFile(
  chain: Chain,
  content: Content,
  options: PublishOptions & Names & SizeOptions = {},
): Promise<WriteResult> {
  return writeOne(chain, { ...options, operation: 'publish', inputs: [{ ...options, content }] });
}

/** Stores several files. Those that fit share a transaction. */
export async function publishFiles(
  chain: Chain,
  files: readonly FileInput[],
  options: PublishOptions = {},
): Promise<Receipt & { readonly files: readonly FileInfo[] }> {
  return write(chain, { ...options, operation: 'publish', inputs: checkFiles(files) });
}

/** Yields the signed transactions of {@link publishFiles} and sends none. Send them in order, at most 25 ahead of the chain. */
export async function* buildPublish(
  chain: Chain,
  files: readonly FileInput[],
  options: Omit<PublishOptions, 'journal' | 'onProgress'> = {},
): AsyncGenerator<Transaction> {
  const order: Order = { ...options, operation: 'publish', inputs: checkFiles(files) };
  const writer = await openWriter(chain, order);
  try {
    for await (const { transaction } of signRest(chain, writer, order, [])) yield transaction;
  } finally {
    await closeWriter(writer);
  }
}

/** Adds content to the end of a file. The file keeps its owner, whoever pays. */
export function appendFile(
  chain: Chain,
  uri: string | FileId,
  content: Content,
  options: UpdateOptions & SizeOptions = {},
): Promise<WriteResult> {
  return writeOne(chain, { ...options, operation: 'append', uri, inputs: [{ content, size: options.size }] });
}

/** Gives a file to an address or a lock, in the cheapest way that keeps a backlink to every segment. */
export async function transferFile(
  chain: Chain,
  uri: string | FileId,
  to: string | Script,
  options: Omit<UpdateOptions, 'to'> = {},
): Promise<WriteResult> {
  if (to === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'a transfer needs an address or a lock to go to');
  return writeOne(chain, { ...options, operation: 'transfer', uri, to, inputs: [{ content: '' }] });
}

/**
 * Starts a new file with all of a version 2 file's bytes and then `content`, paying only for `content`.
 * Anyone may fork any file.
 * @throws {StowageError} `NEEDS_OWN_SCRIPTS` unless the network has this package's scripts.
 */
export function forkFile(
  chain: Chain,
  uri: string | FileId,
  content: Content,
  options: WriteOptions & Names & SizeOptions = {},
): Promise<WriteResult> {
  return writeOne(chain, {
    ...options,
    operation: 'fork',
    scripts: 'own',
    uri,
    inputs: [{ ...options, content }],
  });
}

async function writeOne(chain: Chain, order: Order): Promise<WriteResult> {
  const { files, ...receipt } = await write(chain, order);
  return { ...(files[0] as FileInfo), ...receipt };
}

function checkFiles(files: readonly FileInput[]): readonly FileInput[] {
  if (Array.isArray(files) && files.length > 0 && files.every((file) => file?.content !== undefined))
    return files;
  throw new StowageError('INVALID_ARGUMENT', 'files must be a list of at least one { content, filename }');
}
