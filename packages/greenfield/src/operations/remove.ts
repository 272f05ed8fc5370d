/** Cancelling an object that was never sealed, and deleting one that was. @module */
import { describeValue, type Plan, type Quote, StowageError } from '@x/primitives';
import { createPlan } from '@x/primitives/publish';
import { removeObject } from '../format/messages.ts';
import type { ChainObject } from '../format/replies.ts';
import { type BucketOptions, type Connection, checkName, connect } from './connect.ts';
import { draftPayment } from './funds.ts';
import { type Draft, transact, untilCurrent } from './transact.ts';

/** The price of removing an object, in wei, and what will be removed. */
export interface RemovalQuote extends Quote {
  readonly chainId: string;
  readonly bucket: string;
  readonly name: string;
  readonly size: number;
  readonly status: ChainObject['status'];
  readonly gasFee: bigint;
  readonly warnings: readonly string[];
}

/** What a removal did. */
export interface Removed {
  /** The hash of its transaction. It is absent if the object had gone since the plan was made. */
  readonly transaction: string | undefined;
}

const CANCELLED = 'Its locked rent stays with the chain as credit, which pays for your next objects.';
const DELETED =
  'The data cannot be brought back. What remains of the rent that was locked for it is not refunded.';

/**
 * Prices cancelling an object that is paid for but not sealed. That frees its name and its locked rent.
 * @throws {StowageError} `OBJECT_SEALED`, and as {@link planDelete} does.
 */
export function planCancel(name: string, options: BucketOptions): Promise<Plan<Removed, RemovalQuote>> {
  return planRemoval('cancel', name, options);
}

/**
 * Prices deleting an object, which ends its rent. The plan deletes only the object that it found, and never a
 * later one of the same name.
 * @throws {StowageError} `OBJECT_NOT_FOUND`, `NOT_OWNER`, `INSUFFICIENT_FUNDS`, `WRONG_NETWORK` or `NODE_BEHIND`.
 */
export function planDelete(name: string, options: BucketOptions): Promise<Plan<Removed, RemovalQuote>> {
  return planRemoval('delete', name, options);
}

async function planRemoval(
  how: 'cancel' | 'delete',
  name: string,
  options: BucketOptions,
): Promise<Plan<Removed, RemovalQuote>> {
  checkName(name);
  const { bucket } = options;

  async function price(
    connection: Connection,
    object: ChainObject,
  ): Promise<{ quote: RemovalQuote; draft: Draft }> {
    const { chainId } = connection;
    const { size, status, owner } = object;
    if (owner !== connection.owner) {
      const message = `${describeValue(name)} belongs to ${owner}, and you are ${connection.owner}`;
      throw new StowageError('NOT_OWNER', message, { details: { owner } });
    }
    if (how === 'cancel' && status !== 'created')
      throw new StowageError(
        'OBJECT_SEALED',
        `${describeValue(name)} has been sealed, so it can only be deleted`,
      );
    const draft = await draftPayment(connection, [removeObject(how, owner, bucket, name)]);
    const { fee } = draft;
    const costs = [{ kind: 'fee', amount: fee, unit: 'wei' }] as const;
    const warnings = [status === 'created' ? CANCELLED : DELETED];
    return { quote: { chainId, bucket, name, size, status, gasFee: fee, costs, warnings }, draft };
  }

  const planned = await untilCurrent(async () => {
    const connection = await connect(options);
    const object = await connection.chain.object(bucket, name);
    if (object !== undefined) return { id: object.id, ...(await price(connection, object)) };
    const message = `the bucket ${describeValue(bucket)} has no object named ${describeValue(name)}`;
    throw new StowageError('OBJECT_NOT_FOUND', message);
  }, options.signal);

  return createPlan(planned.quote, ({ confirm, signal }) =>
    untilCurrent(async () => {
      const connection = await connect({ ...options, chainId: planned.quote.chainId, signal });
      const object = await connection.chain.object(bucket, name);
      if (object?.id !== planned.id) return { transaction: undefined };
      const { quote, draft } = await price(connection, object);
      await confirm(quote);
      // The message names the object and not its id, and `confirm` may have waited long for a person.
      if ((await connection.chain.object(bucket, name))?.id !== planned.id) return { transaction: undefined };
      return { transaction: await transact(connection, draft) };
    }, signal),
  );
}
