/** Queries of a node's indexer, which trails the chain and answers in pages. @module */
import { type AbortOptions, type Field, isStowageError, StowageError, sleep } from '@x/primitives';
import type { RpcCaller } from '@x/primitives/http';
import { hexNumber } from '../../format/hex.ts';
import { NODE_ERRORS } from '../rejection.ts';
import { readBytes, readNumber, toWire } from './wire.ts';

export interface Patience {
  /** Milliseconds between two looks at something that has not happened yet. */
  readonly pollInterval: number;
  /** Milliseconds to wait for the indexer to reach the tip. */
  readonly timeout: number;
}

const PAGE_SIZE = 200;
/** Ends a server that never sends its last page. */
const MAX_OBJECTS = 250_000;

/** Waits until the indexer has the blocks that the node has now, so that a fresh file or change cell is seen. */
export async function catchUp(
  call: RpcCaller,
  { pollInterval, timeout }: Patience,
  { signal }: AbortOptions,
): Promise<void> {
  const tip = BigInt(readNumber(await call('get_tip_block_number', [], { signal })));
  for (const deadline = performance.now() + timeout; ; await sleep(pollInterval, signal)) {
    const indexed = (await call('get_indexer_tip', [], { signal }).catch(explainAbsence)).optional;
    const number = indexed === undefined ? -1n : BigInt(readNumber(indexed.get('block_number')));
    if (number >= tip) return;
    if (performance.now() > deadline)
      throw new StowageError('TIMEOUT', `the node's indexer is still ${tip - number} blocks behind`);
  }
}

/** Yields every object, oldest first. Only an empty page is the last: operators may shorten the others. */
export async function* search(
  call: RpcCaller,
  method: string,
  key: object,
  { signal }: AbortOptions,
): AsyncGenerator<Field> {
  const cursors = new Set<string>();
  let cursor: string | null = null;
  for (let count = 0; ; ) {
    const page: Field = await call(method, [toWire(key), 'asc', hexNumber(PAGE_SIZE), cursor], {
      signal,
    }).catch(explainAbsence);
    const objects = page.get('objects').list();
    if (objects.length === 0) return;
    yield* objects;
    count += objects.length;
    cursor = readBytes(page.get('last_cursor'));
    if (cursors.has(cursor) || count > MAX_OBJECTS)
      throw new StowageError('BAD_REPLY', `the pages of ${method} do not end`);
    cursors.add(cursor);
  }
}

export function isMissingMethod(error: unknown): boolean {
  const absent: unknown[] = [NODE_ERRORS.moduleDisabled, NODE_ERRORS.noSuchMethod];
  return isStowageError(error, 'RPC_ERROR') && absent.includes(error.details.rpcCode);
}

function explainAbsence(cause: StowageError): never {
  if (!isMissingMethod(cause)) throw cause;
  const message =
    'the node has no indexer, which finding a TypeID or funds needs; enable its "Indexer" module';
  throw new StowageError('RPC_ERROR', message, { cause, details: cause.details });
}
