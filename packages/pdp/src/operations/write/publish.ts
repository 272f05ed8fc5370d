/** Publishes deals: quotes, funds, uploads, commits, and confirms on chain. @module */
import { type Piece, pieceCid } from '@x/data-segment';
import {
  checkInteger,
  checkLimit,
  describeValue,
  isRereadable,
  isStowageError,
  type Plan,
  StowageError,
  sizeOf,
  withDetails,
} from '@x/primitives';
import { createPlan, type PlanRun } from '@x/primitives/publish';
import {
  type DealInput,
  describeProvider,
  isProviderError,
  MAX_DEAL_SIZE,
  MIN_PAYLOAD_SIZE,
  type Provider,
} from '../../adapters/curio.ts';
import { formatAmount, payloadSizeOf } from '../../format/costs.ts';
import { paidUntilOf, readAccount } from '../payment/account.ts';
import { fundingCall } from '../payment/funding.ts';
import { openSession, type PaymentOptions, type Session, withSignal } from '../payment/session.ts';
import { transact } from '../payment/transactions.ts';
import { findCheckedDataSets, isRootCid, isStored, MAX_COPIES, MAX_DEALS } from '../read/data-sets.ts';
import { checkSameDeals, findWork, type Order, type PublishQuote, type Work } from './quote.ts';
import { CopyWriter } from './store-copy.ts';
import type { Target } from './targets.ts';

/** Where to keep the copies, and for how long. */
export interface StorageOptions extends PaymentOptions {
  /** How many providers each keep a copy. Default: the number of `providers`, the number last asked for, or 2. */
  readonly copies?: number | undefined;
  /** The registry's ids of the only providers to use, best first. Default: those that Warm Storage has approved. */
  readonly providers?: readonly number[] | undefined;
  /** For how many days from now the account should hold the rent. Default: 30, or no deposit if all is stored. */
  readonly days?: number | undefined;
}

/** Options of {@link planPublish}. */
export interface PublishOptions extends StorageOptions {
  /** The IPFS CID of the folder that the deals hold. It is recorded on chain with the last deal. */
  readonly root?: string | undefined;
}

/** What the chain holds after publishing. */
export interface Publication {
  /** `pdp://CHAIN/PAYER/PIECECID`, which gets everything back. */
  readonly identifier: string;
  readonly root: string | undefined;
  /** The identifier of the earlier version that it builds on. */
  readonly base: string | undefined;
  /** The PieceCID of each deal, without those of the base. */
  readonly deals: readonly string[];
  readonly copies: readonly { readonly provider: Provider; readonly dataSet: bigint }[];
  /** The providers that were passed over or replaced, or that hold a copy and do not serve it. */
  readonly failures: readonly { readonly provider: number; readonly message: string }[];
  /** When the account's money ends. */
  readonly paidUntil: Date | undefined;
}

/** A transaction is prepared again if another one of the payer's took its place. */
const FUNDING_ROUNDS = 3;
const MAX_DAYS = 36_500;

/**
 * Prices the storage of finished deals, and spends nothing. The plan stores only what the chain lacks, so it needs
 * no journal: after any failure, plan and publish again. `@x/pdp/folder` does the same for a folder.
 * @throws {StowageError} `WRONG_NETWORK`, `NODE_BEHIND`, `INSUFFICIENT_FUNDS`, `KEY_IN_CONTENT`, `NAME_TAKEN`,
 * `UNFIT_FOR_PROVIDER`, or `PROVIDER_ERROR` if too few providers answer.
 * @example
 * ```js
 * import { computePiece } from '@x/data-segment';
 * import { planPublish } from '@x/pdp';
 *
 * export async function store(content = new Blob(), rpc = '', key = '') {
 *   const plan = await planPublish([{ piece: await computePiece(content), content }], { rpc, key });
 *   return (await plan.publish()).identifier;
 * }
 * ```
 */
export async function planPublish(
  deals: readonly DealInput[],
  options: PublishOptions,
): Promise<Plan<Publication, PublishQuote>> {
  checkDeals(deals);
  const session = await startPublishing(options);
  const files = deals.map(({ content }, index) => ({
    name: `deal ${index + 1}`,
    content,
    ...pathOf(content),
  }));
  await session.signer.keyGuard?.(files, { signal: options.signal });
  return planDeals(session, deals, options);
}

/** Makes the checks that need no content, so that a mistake is found before a large folder is read. */
export async function startPublishing(options: StorageOptions): Promise<Session> {
  const { copies, providers, days } = options;
  checkInteger('days', days ?? 1, 1, MAX_DAYS);
  for (const id of providers ?? []) checkInteger("a provider's id", id, 1, 2 ** 32 - 1);
  checkInteger('copies', copies ?? providers?.length ?? 1, 1, MAX_COPIES);
  if (providers !== undefined && new Set(providers).size < Math.max(providers.length, copies ?? 0)) {
    const message = `each copy needs a provider of its own, so name ${copies ?? providers.length} different ones`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  const session = await openSession(options);
  await session.chain.latest();
  return session;
}

export async function planDeals(
  session: Session,
  deals: readonly DealInput[],
  { root, copies, providers, days }: PublishOptions,
  base?: Piece,
): Promise<Plan<Publication, PublishQuote>> {
  if (root !== undefined && !isRootCid(root)) {
    throw new StowageError('INVALID_CID', `the root must be an IPFS CID as text, got ${describeValue(root)}`);
  }
  const identifier = {
    chainId: session.chain.id,
    payer: session.payer,
    deal: (deals.at(-1) as DealInput).piece,
  };
  const order = { identifier, deals, root, base, copies: copies ?? providers?.length, providers, days };
  const planned = await findWork(session, order, await session.chain.latest());
  let isUnused = true;
  return createPlan(planned.quote, async (run) => {
    const running = withSignal(session, run.signal);
    const block = await running.chain.latest();
    const isCurrent = isUnused && block.height === planned.block.height;
    isUnused = false;
    const work = isCurrent
      ? { ...planned, block }
      : await findWork(running, order, block, planned.quote.deposit);
    checkDeposit(planned.quote, work.quote);
    await run.confirm(work.quote);
    return publish(running, order, work, run).catch((error) => explain(error, work.quote.identifier));
  });
}

async function publish(
  session: Session,
  order: Order,
  confirmed: Work,
  run: PlanRun<PublishQuote>,
): Promise<Publication> {
  const work = await fund(session, order, confirmed, run);
  const unreplaced = await storeCopies(session, order, work, run);

  const block = await session.chain.latest();
  const sets = await findCheckedDataSets(block, order.identifier);
  checkSameDeals(sets, order);
  const copies = sets.filter(isStored).map(({ provider, id }) => ({ provider, dataSet: id }));
  const failures = work.spares.failures.map(({ details, message }) => ({
    provider: details.provider as number,
    message,
  }));
  if (unreplaced > 0 || copies.length < work.targets.length) {
    const count = `${Math.min(copies.length, work.targets.length - unreplaced)} of ${work.targets.length} copies are stored`;
    const stale = sets.filter(({ status }) => status === 'stale');
    const reasons = [
      ...failures.map(({ message }) => message),
      ...stale.map(({ provider }) => `${describeProvider(provider)} does not prove its copy`),
    ];
    const message = [count, ...reasons].join('; ');
    throw new StowageError('PUBLISH_FAILED', message, { details: { copies, failures } });
  }
  return {
    identifier: work.quote.identifier,
    root: order.root,
    base: work.quote.base,
    deals: order.deals.map(({ piece }) => pieceCid(piece).toString()),
    copies,
    failures,
    paidUntil: paidUntilOf(block, await readAccount(block, session.payer)),
  };
}

/** Returns the work that is left once the account can pay for it. */
async function fund(
  session: Session,
  order: Order,
  confirmed: Work,
  run: PlanRun<PublishQuote>,
): Promise<Work> {
  let work = confirmed;
  for (let round = 0; round < FUNDING_ROUNDS; round++) {
    const { block, funding } = work;
    const { deposit, allowances } = funding;
    if (allowances === undefined) return work;
    if (await transact(session, block, () => fundingCall(session, block, deposit, allowances))) return work;
    work = await findWork(session, order, await session.chain.latest(), confirmed.quote.deposit);
    checkDeposit(confirmed.quote, work.quote);
    if (work.quote.fees > confirmed.quote.fees) await run.confirm(work.quote);
  }
  throw new StowageError(
    'PAYMENT_UNCERTAIN',
    'other transactions of this payer keep taking the place of the deposit',
  );
}

/** Returns how many copies failed and could not be replaced. */
async function storeCopies(
  session: Session,
  order: Order,
  work: Work,
  run: PlanRun<PublishQuote>,
): Promise<number> {
  const { targets, spares } = work;
  const missing = targets.flatMap(({ dataSet }) => order.deals.slice(dataSet?.pieces.size ?? 0));
  const total = missing.reduce((sum, { piece }) => sum + payloadSizeOf(piece), 0);
  // For each copy, the most that one provider has taken, so that a replacement does not move the count back.
  const uploaded = targets.map(() => 0);

  async function store(first: Target, index: number): Promise<boolean> {
    for (let target: Target | undefined = first; target !== undefined; target = await spares.next(session)) {
      const writer = new CopyWriter(session, order, target, targets.length);
      if (target !== first)
        session.options.onStatus?.(`${describeProvider(target.provider)} takes its place`);
      try {
        await writer.repair();
        await writer.write(() => {
          uploaded[index] = Math.max(uploaded[index] as number, writer.uploaded);
          run.onProgress?.({ done: uploaded.reduce((sum, bytes) => sum + bytes), total });
        });
        return true;
      } catch (error) {
        if (!isProviderError(error)) throw error;
        spares.failures.push(error);
        session.options.onStatus?.(error.message);
        // A copy that the chain shows as stored counts, even if its provider is down for now.
        if (writer.isPaidFor) return target.dataSet !== undefined && isStored(target.dataSet);
      }
    }
    return false;
  }

  // Every copy is left to finish, even if another one has failed.
  const storing = targets.map(store);
  await Promise.allSettled(storing);
  return (await Promise.all(storing)).filter((isDone) => !isDone).length;
}

export function checkDeals(deals: readonly DealInput[]): void {
  if (!Array.isArray(deals) || deals.length === 0 || deals.some((deal) => deal?.piece === undefined)) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      'give a list of one or more deals, each as { piece, content }',
    );
  }
  checkLimit('the number of deals', deals.length, MAX_DEALS);
  const cids = new Set<string>();
  for (const [index, { piece, content }] of (deals as readonly DealInput[]).entries()) {
    const cid = pieceCid(piece).toString();
    const name = `deal ${index + 1}`;
    const size = payloadSizeOf(piece);
    if (cids.has(cid)) throw new StowageError('INVALID_ARGUMENT', `${name} is given twice: ${cid}`);
    cids.add(cid);
    checkFit(name, size);
    if (!isRereadable(content)) {
      throw new StowageError(
        'INVALID_ARGUMENT',
        `${name} is read once for each copy, so it cannot be a stream`,
      );
    }
    if ((sizeOf(content) ?? size) !== size) {
      throw new StowageError(
        'PAYLOAD_MISMATCH',
        `${name} has ${sizeOf(content)} bytes, but its piece has ${size}`,
      );
    }
  }
}

export function checkFit(name: string, size: number): void {
  const most = payloadSizeOf({ size: MAX_DEAL_SIZE });
  if (size >= MIN_PAYLOAD_SIZE && size <= most) return;
  const message = `${name} has ${size} bytes, and a PDP provider takes from ${MIN_PAYLOAD_SIZE} to ${most}`;
  const hint = 'publish the files themselves, which are then split';
  throw new StowageError('UNFIT_FOR_PROVIDER', message, { details: { hint } });
}

/** So that the key guard names a listed file by its path. */
function pathOf(content: DealInput['content']): { path?: string } {
  const { path } = Object(content);
  return typeof path === 'string' ? { path } : {};
}

function checkDeposit(quoted: PublishQuote, { deposit }: PublishQuote): void {
  if (deposit <= quoted.deposit) return;
  const message = `the deposit has risen from ${formatAmount(quoted.deposit)} to ${formatAmount(deposit)} USDFC since the quote, so it was not made`;
  throw new StowageError('NOT_CONFIRMED', message, { details: { quoted: quoted.deposit, needed: deposit } });
}

/** Rent may be running by now, so the caller must learn the identifier. */
function explain(error: unknown, identifier: string): never {
  if (!isStowageError(error)) throw error;
  const hint = `publishing again pays for nothing twice, and goes on with ${identifier}`;
  throw withDetails(error, { identifier, hint });
}
