/** What all commands that spend share: the payer's key, the confirmation, and the journal for resuming. @module */
import { join } from 'node:path';
import {
  createSigner,
  formatCkb,
  type Journal,
  parseAddress,
  type Quote,
  type Signer,
  type Wait,
} from '@x/ckbfs';
import type { Ledger } from '@x/ckbfs/ledger';
import { type WriteRequest, withJournalFor } from '@x/ckbfs/node';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { fields } from '../../shell/format.ts';
import { findKey, type KeyFlags, readKey } from '../../shell/keys.ts';
import { type ChainFlags, type Connection, connect } from './connect.ts';
import { priceLines } from './describe.ts';
import { inTermsOfCommand } from './errors.ts';
import { describeFeeRate, WaitNotes } from './waiting.ts';

export interface PaymentFlags extends ChainFlags, KeyFlags, ConfirmFlags {
  readonly feeRate?: number;
  readonly journalDir?: string;
}

export interface PaidCommand {
  readonly request: WriteRequest;
  /** Escaped lines to show above the price. */
  readonly listing?: readonly string[];
  /** Whether to start a ledger where there is none. */
  readonly createsLedger?: boolean;
}

/** The options that every write of the library gets from the command. */
export interface PaidOptions extends Pick<Context, 'onProgress'> {
  readonly signer: Signer;
  readonly feeRate: number | undefined;
  readonly journal: Journal;
  confirm(quote: Quote): Promise<void>;
  onWait(wait: Wait): void;
}

/** What a new key gets on a local ledger: a billion CKB. */
const LOCAL_FUNDS = 10n ** 17n;

/**
 * Runs a write that spends. Its journal is deleted only once the report, which has the file's URI, has been
 * printed.
 */
export async function pay(
  context: Context,
  flags: PaymentFlags,
  { request, listing = [], createsLedger }: PaidCommand,
  write: (connection: Connection, options: PaidOptions) => Promise<Report>,
): Promise<Report> {
  const key = await (flags.rpc === undefined ? findKey(flags) : readKey(flags));
  const own = key === undefined ? undefined : createSigner(key);
  // A mistyped address must fail before a new ledger is created.
  if ('to' in request && typeof request.to === 'string') parseAddress(request.to);
  const connection = await connect(flags, createsLedger);
  const { network, label, local } = connection;
  const signer = own ?? (local?.ledger.signer as Signer);
  if (local !== undefined) await fundIfEmpty(local.ledger, signer);

  const { feeRate } = flags;
  const notes = new WaitNotes(context, connection, feeRate);
  async function confirm(quote: Quote): Promise<void> {
    for (const warning of quote.warnings ?? []) context.warn(warning);
    if (local !== undefined) return;
    const lines = {
      network: label,
      'fee rate': await describeFeeRate(connection, feeRate),
      ...priceLines(quote),
      // Unlike a file's cell, a program's cell can be spent again.
      ...(request.operation === 'deploy' && { locked: `${formatCkb(quote.locked)}, in cells that you own` }),
    };
    await confirmSpending([...listing, ...fields(lines)], flags);
  }
  const options = {
    signer,
    feeRate,
    confirm,
    onProgress: context.onProgress,
    onWait: (wait: Wait) => notes.show(wait),
  };
  const directory = flags.journalDir ?? (local && join(local.directory, 'journals'));
  try {
    return await withJournalFor(
      request,
      { network, payer: signer.lock, directory, onProgress: context.progress('hashing') },
      async (journal) => ({
        ...(await write(connection, { ...options, journal })),
        onPrinted: journal.remove,
      }),
    );
  } catch (error) {
    throw inTermsOfCommand(error);
  } finally {
    notes.stop();
  }
}

async function fundIfEmpty(ledger: Ledger, { lock }: Signer): Promise<void> {
  for await (const _ of ledger.plainCells(lock)) return;
  await ledger.fund(lock, LOCAL_FUNDS);
}
