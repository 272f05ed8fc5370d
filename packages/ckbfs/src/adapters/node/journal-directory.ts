/** Keeps the journals of many writes in one directory, each under a name that is derived from its write. @module */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Script } from '@ckb-lumos/base';
import { chunksOf, createSha256, encodeUtf8, formatHex, StowageError, type WorkOptions } from '@x/primitives';
import { type FileJournal, fileJournal, journalPath, withLock } from '@x/primitives/node';
import { parseAddress } from '../../format/ckb/address.ts';
import { checkScript } from '../../format/ckb/transaction.ts';
import type { Network } from '../../format/networks.ts';
import { type FileId, toFileId } from '../../format/uri.ts';
import { describeInput, type FileInput } from '../../operations/write/file-input.ts';
import type { LayoutOptions, ScriptOptions } from '../../operations/write/job.ts';

type Recipient = Pick<LayoutOptions, 'to'>;
type Scripts = Pick<ScriptOptions, 'version' | 'scripts'>;
type Addition = Pick<FileInput, 'content' | 'size'>;
type Target = { readonly uri: string | FileId };
/** The file's owner is named only if someone else pays. */
type Update = Target & { readonly owner?: { readonly lock: Script } | undefined };

/** The arguments of a write that decide what it stores. Its fee rate is not among them, so a rerun may raise that. */
export type WriteRequest =
  | ({ readonly operation: 'publish'; readonly files: readonly (FileInput | File)[] } & Scripts & Recipient)
  | ({ readonly operation: 'append' } & Update & Addition)
  | ({ readonly operation: 'transfer'; readonly to: string | Script } & Update)
  | ({ readonly operation: 'fork' } & Target & FileInput & Recipient)
  | { readonly operation: 'deploy' };

/** Options of {@link withJournalFor}. */
export interface JournalDirectoryOptions extends WorkOptions {
  readonly network: Network;
  /** The lock of the signer that pays. */
  readonly payer: Script;
  /** Default: `stowage/ckbfs` under `$XDG_STATE_HOME` or `~/.local/state`. */
  readonly directory?: string | undefined;
}

/**
 * Runs `write` with a journal that is named after a hash of the request and its content. A rerun of the same
 * write finds the journal again, and no other write does. The `stowage` command keeps its journals this way.
 * @throws {StowageError} `LOCKED` while another write for this payer uses the directory, and `INVALID_ARGUMENT`
 * for content that is a stream, which could not be read a second time.
 * @example
 * ```js
 * import { publishFiles } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 * import { withJournalFor } from '@x/ckbfs/node';
 *
 * const chain = createLedger();
 * const files = [{ content: 'Hello', filename: 'hello.txt' }];
 * const options = { network: await chain.network(), payer: chain.signer.lock, directory: 'journals' };
 * await withJournalFor({ operation: 'publish', files }, options, async (journal) => {
 *   console.log((await publishFiles(chain, files, { journal })).files[0]?.uri); // ckbfs://…
 *   await journal.remove();
 * });
 * ```
 */
export async function withJournalFor<T>(
  request: WriteRequest,
  options: JournalDirectoryOptions,
  write: (journal: FileJournal) => Promise<T>,
): Promise<T> {
  const network = options.network.genesisHash.slice(2);
  const account = checkScript(options.payer).args.slice(2);
  const hashes = await hashRequest(request, options);
  const [path, unnamed = path] = hashes.map((write) =>
    journalPath({ family: 'ckbfs', network, account, write }, options.directory),
  ) as [string, string?];
  // Earlier releases ignored a file's own name. Their journal is a JOURNAL_MISMATCH, which is better than paying again.
  return withLock(dirname(path), () =>
    write(fileJournal(existsSync(unnamed) && !existsSync(path) ? unnamed : path)),
  );
}

/** Gives one hash with the names that will be stored, and one with only a `filename` and type that were given. */
async function hashRequest(request: WriteRequest, { signal, onProgress }: WorkOptions): Promise<string[]> {
  const given = filesOf(request);
  const files = given.map(describeInput);
  const asGiven = files.map((file, i) => ({
    ...file,
    filename: given[i]?.filename,
    contentType: given[i]?.contentType,
  }));
  const texts = [files, asGiven].map((some) => JSON.stringify(argumentsOf(request, some)));
  const digests = new Map(texts.map((text) => [text, createSha256()]));
  for (const [text, digest] of digests) digest.update(encodeUtf8(text));
  const total = files.reduce((sum, file) => sum + checkedSizeOf(file), 0);
  let done = 0;
  for (const { content } of files) {
    for await (const chunk of chunksOf(content, { signal })) {
      for (const digest of digests.values()) digest.update(chunk);
      done += chunk.length;
      onProgress?.({ done, total });
    }
  }
  return [...digests.values()].map((digest) => formatHex(digest.digest()));
}

/** These lists must never change: a rerun after an upgrade would miss its journal, and pay again. */
function argumentsOf(request: WriteRequest, files: readonly FileInput[]): unknown[] {
  switch (request.operation) {
    case 'publish': {
      const { version = 2, scripts = 'deployed', to } = request;
      const names = files.map(({ size, filename, contentType }) => ({ size, filename, contentType }));
      return ['publish', version, scripts, lockOf(to), names];
    }
    case 'append':
      return ['append', toFileId(request.uri), lockOf(request.owner?.lock)];
    case 'transfer':
      return ['transfer', toFileId(request.uri), lockOf(request.owner?.lock), lockOf(request.to)];
    case 'fork':
      return ['fork', toFileId(request.uri), files[0]?.filename, files[0]?.contentType, lockOf(request.to)];
    case 'deploy':
      return ['deploy'];
  }
}

function filesOf(request: WriteRequest): readonly FileInput[] {
  if (request.operation === 'publish')
    return request.files.map((file) => (file instanceof File ? { content: file } : file));
  return 'content' in request ? [request] : [];
}

function lockOf(to: string | Script | undefined): Script | undefined {
  return typeof to === 'string' ? parseAddress(to).lock : to && checkScript(to);
}

/** The content is read once to name the journal and once to be written, so it cannot be a stream. */
function checkedSizeOf({ content, size }: FileInput): number {
  const isStream = ['getReader', 'pipe', 'next', 'bodyUsed'].some((member) => member in Object(content));
  if (size !== undefined && !isStream) return size;
  throw new StowageError(
    'INVALID_ARGUMENT',
    'the content is read twice, so it must be bytes, a Blob, or an iterable that restarts and has a given size',
  );
}
