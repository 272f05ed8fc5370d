/** What all commands that spend share: the payer's key, the confirmation, and the journal for resuming. @module */
import { join } from 'node:path';
import {
  type Chain,
  createSigner,
  formatCkb,
  type PlanQuote,
  parseAddress,
  type Signer,
  type WriteOptions,
} from '@x/ckbfs';
import type { Ledger } from '@x/ckbfs/ledger';
import { type WriteRequest, withJournalFor } from '@x/ckbfs/node';
import type { Context, Report } from '../../shell/command.ts';
import type { ConfirmFlags } from '../../shell/confirm.ts';
import { fields } from '../../shell/format.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { findKey, type KeyFlags, readKey } from '../../shell/keys.ts';
import { publishPlan } from '../../shell/publish.ts';
import { type ChainFlags, type Connection, connect } from './connect.ts';
import { priceLines } from './describe.ts';
import { inTermsOfCommand } from './errors.ts';
import { describeFeeRate, waitNotes } from './waiting.ts';

export interface PaymentFlags extends ChainFlags, KeyFlags, ConfirmFlags {
  readonly feeRate?: number;
  readonly journalDir?: string;
}

export interface PaidCommand<Result> {
  readonly request: WriteRequest;
  /** Escaped lines to show above the price. */
  readonly listing?: readonly string[];
  write(chain: Chain, options: WriteOptions): Promise<Result>;
  report(result: Result, connection: Connection): Report;
}

/** What a new key gets on a local ledger: a billion CKB. */
const LOCAL_FUNDS = 10n ** 17n;

/** Runs a write that spends. Its journal is deleted only once the report, with the file's URI, has been printed. */
export async function pay<Result>(
  context: Context,
  flags: PaymentFlags,
  { request, listing = [], write, report }: PaidCommand<Result>,
): Promise<Report> {
  const key = await (flags.rpc === undefined ? findKey(flags) : readKey(flags));
  const own = key === undefined ? undefined : await withKeyGuard(context, flags, createSigner(key));
  // A mistyped address must fail before a new ledger is created.
  if ('to' in request && typeof request.to === 'string') parseAddress(request.to);
  const connection = await connect(flags, !('uri' in request));
  const { chain, network, label, local } = connection;
  const signer = own ?? (chain.signer as Signer);
  if (local !== undefined) await fundIfEmpty(local.ledger, signer);

  const { feeRate } = flags;
  const notes = waitNotes(context, connection, feeRate);
  async function describe(quote: PlanQuote): Promise<string[] | undefined> {
    if (local !== undefined) return undefined;
    const price = priceLines(quote);
    // Unlike a file's cell, a program's cell can be spent again.
    if (request.operation === 'deploy') price.locked = `${formatCkb(quote.locked)}, in cells that you own`;
    const rates = await describeFeeRate(connection, feeRate);
    return [...listing, ...fields({ network: label, 'fee rate': rates, ...price })];
  }
  const options = { signer, feeRate, onWait: notes.show };
  const plan = { publish: (run?: WriteOptions) => write(chain, { ...run, ...options }) };
  const directory = flags.journalDir ?? (local && join(local.directory, 'journals'));
  const where = { network, payer: signer.lock, directory, onProgress: context.progress('hashing') };
  return withJournalFor(request, where, (journal) =>
    publishPlan(context, flags, { plan, journal, describe, report: (result) => report(result, connection) }),
  )
    .catch(inTermsOfCommand)
    .finally(notes.stop);
}

async function fundIfEmpty(ledger: Ledger, { lock }: Signer): Promise<void> {
  for await (const _ of ledger.plainCells(lock)) return;
  await ledger.fund(lock, LOCAL_FUNDS);
}
