/** Who pays, whether they agree, and the journal that lets the same command go on after an interruption. @module */
import { join } from 'node:path';
import { createSigner, type Journal, type Quote, type Signer, type Wait } from '@x/ckbfs';
import type { Ledger } from '@x/ckbfs/ledger';
import { withJournalFor } from '@x/ckbfs/node';
import { type Content, isStowageError, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { withHint } from '../../shell/exit.ts';
import { fields } from '../../shell/format.ts';
import { findKey, type KeyFlags, readKey } from '../../shell/keys.ts';
import { type ChainFlags, type Connection, connect } from './connect.ts';
import { priceLines, withoutPrefix } from './describe.ts';
import { describeFeeRate, WaitNotes } from './waiting.ts';

export interface PaymentFlags extends ChainFlags, KeyFlags, ConfirmFlags {
  readonly feeRate?: number;
  readonly journalDir?: string;
}

export interface PaidCommand {
  /** With `contents`, this names the journal. It must stay the same from release to release. */
  readonly request: unknown;
  readonly contents?: readonly Content[];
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

/** A billion CKB. */
const LOCAL_FUNDS = 10n ** 17n;

/** Runs a write that spends. Its journal is deleted only once the report, with the file's name, has been printed. */
export async function pay(
  context: Context,
  flags: PaymentFlags,
  { request, contents = [], listing = [], createsLedger }: PaidCommand,
  write: (connection: Connection, options: PaidOptions) => Promise<Report>,
): Promise<Report> {
  const key = await (flags.rpc === undefined ? findKey(flags) : readKey(flags));
  const own = key === undefined ? undefined : createSigner(key);
  const connection = await connect(flags, createsLedger);
  const { network, label, local } = connection;
  const signer = own ?? (local?.ledger.signer as Signer);
  if (local !== undefined) await fundNewcomer(local.ledger, signer);

  const { feeRate } = flags;
  const notes = new WaitNotes(context, connection, feeRate);
  async function confirm(quote: Quote): Promise<void> {
    for (const warning of quote.warnings ?? []) context.warn(warning);
    if (local !== undefined) return;
    const lines = {
      network: label,
      'fee rate': await describeFeeRate(connection, feeRate),
      ...priceLines(quote),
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
      { network, payer: signer.lock, request, contents },
      async (journal) => ({
        ...(await write(connection, { ...options, journal })),
        onPrinted: journal.remove,
      }),
      { directory, onProgress: context.progress('hashing') },
    );
  } catch (error) {
    throw isStowageError(error) ? inTermsOfCommand(error) : error;
  } finally {
    notes.stop();
  }
}

async function fundNewcomer(ledger: Ledger, { lock }: Signer): Promise<void> {
  for await (const _ of ledger.plainCells(lock)) return;
  await ledger.fund(lock, LOCAL_FUNDS);
}

/** Spells hashes as the command's JSON does, and names the flag that helps. */
function inTermsOfCommand(cause: StowageError): StowageError {
  const details = { ...cause.details };
  for (const key of ['transactions', 'replaced'])
    if (Array.isArray(details[key])) details[key] = details[key].map(withoutPrefix);
  if (typeof details.txHash === 'string') details.txHash = withoutPrefix(details.txHash);
  const error = new StowageError(cause.code, cause.message, { cause, details });
  if (details.needsOwnScripts)
    return withHint(error, 'run "ckbfs deploy" once, and pass its result as --own-scripts');
  return 'medianFeeRate' in details ? withHint(error, '--fee-rate sets the rate') : error;
}
