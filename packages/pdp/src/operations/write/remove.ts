/** Stops the payments for a publication, after which its providers delete it. @module */
import { type Plan, type Quote, StowageError, untilAborted } from '@x/primitives';
import { createPlan } from '@x/primitives/publish';
import { type Block, dateOf } from '../../adapters/chain.ts';
import { CurioClient, describeProvider, isProviderError, type Provider } from '../../adapters/curio.ts';
import { poll } from '../../adapters/poll.ts';
import * as abi from '../../format/abi.ts';
import { EPOCHS_PER_MONTH, freeFundsOf, max, rateOf } from '../../format/costs.ts';
import { formatIdentifier, type Identifier, parseIdentifier } from '../../format/identifier.ts';
import { signTermination } from '../../format/typed-data.ts';
import { readAccount } from '../payment/account.ts';
import { openSession, type PaymentOptions, type Session, withSignal } from '../payment/session.ts';
import { transact } from '../payment/transactions.ts';
import { type DataSet, findDataSets, notPublished } from '../read/data-sets.ts';
import { findHistory, findLaterVersions } from '../read/history.ts';

/** Options of {@link planRemove}. */
export interface RemoveOptions extends PaymentOptions {
  /** Removes only the copies at these providers. Default: all. */
  readonly providers?: readonly number[] | undefined;
}

/** The price of removing. Amounts are in attoUSDFC. */
export interface RemoveQuote extends Quote {
  readonly identifier: string;
  readonly network: string;
  /** The copies that are still paid for. */
  readonly copies: readonly { readonly provider: Provider; readonly dataSet: bigint }[];
  readonly fees: bigint;
  /** The rent for 30 days that stops. */
  readonly rentPerMonth: bigint;
  readonly warnings: readonly string[];
}

/** What the chain holds after removing. */
export interface Removal {
  readonly identifier: string;
  /** The copies that this run has ended, each with the end of its last paid epoch. */
  readonly copies: readonly {
    readonly provider: Provider;
    readonly dataSet: bigint;
    readonly endsAt: Date;
  }[];
  /** What the payer could withdraw from Filecoin Pay now, in attoUSDFC. */
  readonly freeFunds: bigint;
}

const ROUNDS = 3;

/**
 * Prices the removal of a publication, and changes nothing. Each provider is asked to end its copy at once. If one
 * does not, the payer ends it with a transaction, and that provider still gets the 30 days of rent that are locked.
 * @throws {StowageError} `NOT_OWNER`, `PIECE_NOT_FOUND`, `WRONG_NETWORK` or `NODE_BEHIND`.
 */
export async function planRemove(
  identifier: string,
  options: RemoveOptions,
): Promise<Plan<Removal, RemoveQuote>> {
  const parsed = parseIdentifier(identifier);
  const session = await openSession(options, parsed.chainId);
  if (session.payer !== parsed.payer) {
    const message = `only its payer, ${parsed.payer}, can remove this, but the signer is ${session.payer}`;
    throw new StowageError('NOT_OWNER', message);
  }
  const planned = await findRemovals(session, parsed, options.providers);
  return createPlan(planned.quote, async (run) => {
    const running = withSignal(session, run.signal);
    const { quote, sets } = await findRemovals(running, parsed, options.providers);
    await run.confirm(quote);
    const copies: Removal['copies'][number][] = [];
    for (const set of sets) {
      const endsAt = (await askProvider(running, set)) ?? (await terminateDirectly(running, set));
      copies.push({ provider: set.provider, dataSet: set.id, endsAt });
      run.onProgress?.({ done: copies.length, total: sets.length });
    }
    const block = await running.chain.latest();
    const freeFunds = max(0n, freeFundsOf(await readAccount(block, session.payer), block.height));
    return { identifier: quote.identifier, copies, freeFunds };
  });
}

async function findRemovals(
  { chain }: Session,
  identifier: Identifier,
  providers: readonly number[] | undefined,
): Promise<{ quote: RemoveQuote; sets: DataSet[] }> {
  const block = await chain.latest();
  const [{ sets: all }, base] = await findHistory(block, identifier, findDataSets);
  if (all.length === 0) throw notPublished(identifier);
  const stranger = providers?.find((id) => !all.some(({ provider }) => provider.id === id));
  if (stranger !== undefined) {
    const holders = all.map(({ provider }) => describeProvider(provider)).join(', ');
    throw new StowageError(
      'INVALID_ARGUMENT',
      `provider ${stranger} has no copy; the copies are at ${holders}`,
    );
  }
  const paidFor = all.filter(({ endEpoch }) => endEpoch === 0n);
  const sets = paidFor.filter(({ provider }) => providers?.includes(provider.id) ?? true);
  const prices = await block.read(abi.getPriceList);
  const fees = sets.reduce((sum, { pendingFees }) => sum + pendingFees + prices.terminateFee, 0n);
  const rate = sets.reduce((sum, { pieces }) => sum + rateOf([...pieces.values()], prices), 0n);
  const warnings: string[] = [];
  if (sets.length > 0) {
    warnings.push(
      'a provider that does not end its copy when asked still gets the 30 days of rent that are locked',
    );
  }
  if (sets.length > 0 && sets.length === paidFor.length) {
    const [later] = await findLaterVersions(block, identifier);
    if (later !== undefined) {
      const message = `a later version needs these deals, so their last copy cannot be removed: ${later}`;
      throw new StowageError('INVALID_ARGUMENT', message, {
        details: { hint: 'remove the newest version first' },
      });
    }
    warnings.push('no copy will be left, and the providers will delete the data');
    if (base?.sets.some(({ endEpoch }) => endEpoch === 0n)) {
      warnings.push(`the version before it stays, and costs rent: ${formatIdentifier(base.identifier)}`);
    }
  }
  const quote: RemoveQuote = {
    identifier: formatIdentifier(identifier),
    network: chain.name,
    copies: sets.map(({ provider, id }) => ({ provider, dataSet: id })),
    fees,
    rentPerMonth: rate * EPOCHS_PER_MONTH,
    costs: [{ kind: 'fee', amount: fees, unit: 'attoUSDFC' }],
    warnings,
  };
  return { quote, sets };
}

/** Returns when the payments end, unless the provider fails to end them. */
async function askProvider(session: Session, set: DataSet): Promise<Date | undefined> {
  const { chain, payer, sign, wait, options } = session;
  const block = await chain.latest();
  // The contract ends a set at once only for an account that owes no rent.
  if (freeFundsOf(await readAccount(block, payer), block.height) < 0n) return undefined;
  const extraData = await untilAborted(signTermination(sign, set.id), options.signal);
  try {
    await new CurioClient(set.provider, options).terminate(set.id, extraData);
  } catch (error) {
    if (!isProviderError(error)) throw error;
    options.onStatus?.(error.message);
    return undefined;
  }
  options.onStatus?.(`waiting for ${describeProvider(set.provider)} to end data set ${set.id}`);
  return poll(async () => findEnd(await chain.latest(), set), wait, options.signal);
}

async function terminateDirectly(session: Session, set: DataSet): Promise<Date> {
  const call = { to: session.chain.warmStorage, data: abi.terminateService.encode(set.id) };
  for (let round = 0; ; round++) {
    const block = await session.chain.latest();
    const end = await findEnd(block, set);
    if (end !== undefined) return end;
    if (round === ROUNDS) {
      throw new StowageError(
        'PAYMENT_UNCERTAIN',
        `data set ${set.id} is still not terminated; try again later`,
      );
    }
    await transact(session, block, async () => call);
  }
}

async function findEnd(block: Block, { id }: DataSet): Promise<Date | undefined> {
  const { clientDataSetId, endEpoch } = await block.read(abi.getDataSet, id);
  // A provider may delete the set as soon as it has ended, which clears its record.
  if (clientDataSetId === 0n) return block.time;
  return endEpoch === 0n ? undefined : dateOf(block, endEpoch);
}
