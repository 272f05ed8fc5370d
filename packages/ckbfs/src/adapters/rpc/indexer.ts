/** Queries of a node's indexer, which trails the chain and answers in pages. @module */
import { type Field, isStowageError, StowageError } from '@x/primitives';
import { hexNumber } from '../../format/hex.ts';
import { type CallOptions, type Connection, isMissingMethod } from './connection.ts';
import { readBytes, readNumber, toWire } from './wire.ts';

export interface SearchOptions extends CallOptions {
  /** Default: oldest first. */
  readonly order?: 'asc' | 'desc';
  /** For a caller that needs only the first few objects. */
  readonly pageSize?: number;
}

const PAGE_SIZE = 200;
/** Stops a server that never sends its last page. */
const MAX_OBJECTS = 250_000;
/** How often a query that timed out in the indexer is repeated, each time for a smaller page. */
const MAX_TIMEOUTS = 3;

export class Indexer {
  readonly #connection: Connection;
  /** Shrinks to the operator's `request_limit`, once the indexer has named it. */
  #maxPageSize = PAGE_SIZE;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** Waits until the indexer has the blocks that the node has now, so that a new file or change cell is seen. */
  async catchUp(options: CallOptions, timeout: number = this.#connection.timeout): Promise<void> {
    const { call, pause } = this.#connection;
    const tip = BigInt(readNumber(await call('get_tip_block_number', [], options)));
    for (const deadline = performance.now() + timeout; ; await pause(options)) {
      const indexed = (await call('get_indexer_tip', [], options).catch(explainAbsence)).optional;
      const number = indexed === undefined ? -1n : BigInt(readNumber(indexed.get('block_number')));
      if (number >= tip) return;
      if (performance.now() > deadline)
        throw new StowageError('TIMEOUT', `the node's indexer is still ${tip - number} blocks behind`);
    }
  }

  /** Yields every object. Only an empty page is the last, because a server may shorten the others. */
  async *search(method: string, key: object, options: SearchOptions): AsyncGenerator<Field> {
    const cursors = new Set<string>();
    let cursor: string | null = null;
    for (let count = 0; ; ) {
      const page: Field = await this.#fetchPage(method, key, cursor, options);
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

  /**
   * Asks for a smaller page if the indexer refuses the size or times out. Servers use different codes for
   * these, so the text is matched.
   */
  async #fetchPage(
    method: string,
    key: object,
    cursor: string | null,
    options: SearchOptions,
  ): Promise<Field> {
    let size = Math.min(options.pageSize ?? PAGE_SIZE, this.#maxPageSize);
    for (let timeouts = 0; ; ) {
      try {
        const params = [toWire(key), options.order ?? 'asc', hexNumber(size), cursor];
        return await this.#connection.call(method, params, options);
      } catch (error) {
        const text = isStowageError(error, 'RPC_ERROR') ? String(error.details.rpcMessage) : '';
        const limit = /limit must be less than (\d+)/.exec(text)?.[1];
        if (limit !== undefined && size > 1) {
          size = Math.max(1, Math.min(size, Number(limit)) - 1);
          this.#maxPageSize = size;
        } else if (/time(d )?out/i.test(text) && timeouts++ < MAX_TIMEOUTS) {
          size = Math.ceil(size / 4);
          await this.#connection.pause(options);
        } else explainAbsence(error);
      }
    }
  }
}

function explainAbsence(cause: unknown): never {
  if (!isStowageError(cause) || !isMissingMethod(cause)) throw cause;
  const message =
    'the node has no indexer, which is needed to find a TypeID or funds; add "Indexer" to its RPC modules';
  throw new StowageError('RPC_ERROR', message, { cause, details: cause.details });
}
