/** Journals in files. @module */
import { rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Script } from '@ckb-lumos/base';
import {
  type Content,
  chunksOf,
  createSha256,
  encodeUtf8,
  formatHex,
  sizeOf,
  type WorkOptions,
} from '@x/primitives';
import { readFileStart, withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import type { Network } from '../../format/networks.ts';
import type { Journal } from '../../operations/write/journal.ts';

/** A journal in a file. */
export interface FileJournal extends Journal {
  /** Deletes the file. Do that once the write's result is stored: the same write then pays again. */
  remove(): Promise<void>;
}

/** What tells one write from another. */
export interface JournalKey {
  readonly network: Network;
  readonly payer: Script;
  /** JSON data: the operation, and each argument that changes what is stored. The fee rate must not be among them. */
  readonly request: unknown;
  /** These are read to their end, so they must not be streams. */
  readonly contents: readonly Content[];
}

/** Room for the 100,000 transactions of the largest job, and as many again. */
const MAX_SIZE = 64 * 2 ** 20;

/**
 * Keeps a write's journal in a file, which is replaced atomically.
 * @example
 * ```js
 * import { publishFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 * import { fileJournal } from '@x/ckbfs/node';
 *
 * const chain = createLedger();
 * const journal = fileJournal('hello.journal');
 * await publishFile(chain, 'Hello', { journal });
 * const again = await publishFile(chain, 'Hello', { journal });
 * console.log(again.resumed, again.fee); // 1 0n
 * await journal.remove();
 * ```
 */
export function fileJournal(path: string): FileJournal {
  return {
    location: path,
    load: () => readFileStart(path, MAX_SIZE),
    save: (text) => writeFileAtomic(path, text, { overwrite: true }),
    remove: () => withFileErrors('delete', path, () => rm(path, { force: true })),
  };
}

/**
 * Runs `write` with a journal that is named after the request and its content, so that the same write
 * finds it again and no other does. This is how the `stowage` command keeps its journals.
 * @param options `directory` is by default `stowage/ckbfs` under `$XDG_STATE_HOME` or `~/.local/state`.
 * @throws {StowageError} `LOCKED` while another write for this payer uses the directory.
 */
export async function withJournalFor<T>(
  { network, payer, request, contents }: JournalKey,
  write: (journal: FileJournal) => Promise<T>,
  options: WorkOptions & { readonly directory?: string | undefined } = {},
): Promise<T> {
  const { signal, onProgress } = options;
  const root =
    options.directory ??
    join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'stowage', 'ckbfs');
  const directory = join(root, `${network.genesisHash.slice(2, 10)}-${payer.args.slice(2)}`);
  const digest = createSha256();
  digest.update(encodeUtf8(JSON.stringify(request)));
  const total = contents.reduce((sum, content) => sum + (sizeOf(content) ?? 0), 0);
  let done = 0;
  for (const content of contents) {
    for await (const chunk of chunksOf(content, { signal })) {
      digest.update(chunk);
      done += chunk.length;
      onProgress?.({ done, total });
    }
  }
  return withLock(directory, () => write(fileJournal(join(directory, `${formatHex(digest.digest())}.json`))));
}
