/** Who pays, whether they agree, and where an unfinished job is noted. @module */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createSigner, type Journal, type Quote, type Signer } from '@x/ckbfs';
import type { Ledger } from '@x/ckbfs/ledger';
import { fileJournal } from '@x/ckbfs/node';
import {
  type Content,
  chunksOf,
  createSha256,
  encodeUtf8,
  formatHex,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { removeOnExit, withLock } from '@x/primitives/node';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { fields } from '../../shell/format.ts';
import { findKey, type KeyFlags, readKey } from '../../shell/keys.ts';
import { type ChainFlags, type Connection, connect } from './connect.ts';
import { priceLines } from './describe.ts';

export interface PaymentFlags extends ChainFlags, KeyFlags, ConfirmFlags {
  readonly feeRate?: number;
  readonly journalDir?: string;
}

export interface Payment extends Connection {
  readonly options: {
    readonly signer: Signer;
    readonly feeRate: number | undefined;
    /** `contents` are escaped lines to show above the price. */
    confirm(quote: Quote, contents?: readonly string[]): Promise<void>;
  };
}

/** A billion CKB. */
const LOCAL_FUNDS = 10n ** 17n;

export async function openPayment(flags: PaymentFlags, create = false): Promise<Payment> {
  const key = await (flags.rpc === undefined ? findKey(flags) : readKey(flags));
  const own = key === undefined ? undefined : createSigner(key);
  const connection = await connect(flags, create);
  const { local, label } = connection;
  const signer = own ?? (local?.ledger.signer as Signer);
  if (local !== undefined) await fundNewcomer(local.ledger, signer);
  const confirm = async (quote: Quote, contents: readonly string[] = []): Promise<void> => {
    if (local === undefined)
      await confirmSpending([...contents, ...fields({ network: label, ...priceLines(quote) })], flags);
  };
  return { ...connection, options: { signer, feeRate: flags.feeRate, confirm } };
}

async function fundNewcomer(ledger: Ledger, { lock }: Signer): Promise<void> {
  for await (const _ of ledger.plainCells(lock)) return;
  await ledger.fund(lock, LOCAL_FUNDS);
}

/**
 * Runs `write` as the payer's only writer, with a journal named after the request and its content:
 * the same command finds it again, and no other does.
 */
export async function withJournal<T>(
  { network, local, options }: Payment,
  flags: PaymentFlags,
  request: unknown,
  contents: readonly Content[],
  write: (journal: Journal) => Promise<T>,
): Promise<T> {
  const root =
    flags.journalDir ?? (local ? join(local.directory, 'journals') : join(stateHome(), 'stowage', 'ckbfs'));
  const directory = join(root, `${network.genesisHash.slice(2, 10)}-${options.signer.lock.args.slice(2)}`);
  const digest = createSha256();
  for (const content of [encodeUtf8(JSON.stringify(request)), ...contents]) {
    for await (const chunk of chunksOf(content)) digest.update(chunk);
  }
  const path = join(directory, `${formatHex(digest.digest())}.json`);
  return withLock(directory, async () => {
    try {
      const result = await write(fileJournal(path));
      // Only after the result has been printed: a kill before then must not lose the file's name.
      removeOnExit(path);
      return result;
    } catch (cause) {
      if (isStowageError(cause, 'NEEDS_OWN_SCRIPTS')) {
        throw new StowageError(cause.code, `${cause.message} (see "ckbfs deploy" and --own-scripts)`, {
          cause,
        });
      }
      if (!isStowageError(cause) || !existsSync(path)) throw cause;
      const isUnusable = [
        'INVALID_JOURNAL',
        'JOURNAL_MISMATCH',
        'UNSUPPORTED_VERSION',
        'CELL_SPENT',
      ].includes(cause.code);
      const advice = isUnusable
        ? `delete ${path} to start afresh and pay in full`
        : 'the same command goes on from here without paying twice';
      throw new StowageError(cause.code, `${cause.message}; ${advice}`, { cause });
    }
  });
}

function stateHome(): string {
  return process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
}
