/** A Greenfield node's REST interface. Every request here is safe to repeat. @module */

import {
  type AbortOptions,
  describeValue,
  escapeText,
  Field,
  isStowageError,
  StowageError,
} from '@x/primitives';
import {
  createRetrier,
  type HttpOptions,
  type HttpReply,
  httpError,
  parseHttpUrl,
  type Retrier,
  sendRequest,
} from '@x/primitives/http';
import { formatBase64 } from '../format/base64.ts';
import type { ReadPrice } from '../format/money.ts';
import * as replies from '../format/replies.ts';

/** What the node said of a transaction. Code 0 means success. */
export interface Verdict {
  readonly code: number;
  readonly log: string;
}

/** How long an outage of the node is waited out, in milliseconds. */
const PATIENCE = 60_000;
/** gRPC's "deadline exceeded", "resource exhausted" and "unavailable". */
const TEMPORARY_CODES = [4, 8, 14];

export class Chain {
  readonly #base: URL;
  readonly #options: HttpOptions & AbortOptions;
  readonly #retry: Retrier;

  constructor(rpc: string | URL, options: HttpOptions & AbortOptions) {
    this.#base = parseHttpUrl(rpc);
    this.#options = options;
    this.#retry = createRetrier({ timeout: PATIENCE, retries: options.retries, signal: options.signal });
  }

  async head(): Promise<replies.Head> {
    return replies.parseHead(await this.#ask('cosmos/base/tendermint/v1beta1/blocks/latest'));
  }

  async storageLimits(): Promise<replies.StorageLimits> {
    return replies.parseStorageLimits(await this.#ask('greenfield/storage/params'));
  }

  async account(address: string): Promise<replies.Account> {
    return replies.parseAccount(await this.#ask(`cosmos/auth/v1beta1/accounts/${address}`));
  }

  async balance(address: string): Promise<replies.Balance> {
    return replies.parseBalance(await this.#ask(`greenfield/payment/dynamic_balance/${address}`));
  }

  async bucket(name: string): Promise<replies.Bucket | undefined> {
    const reply = await this.#find(`greenfield/storage/head_bucket/${name}`, /No such bucket/);
    return reply && replies.parseBucket(reply);
  }

  async object(bucket: string, name: string): Promise<replies.ChainObject | undefined> {
    const path = `greenfield/storage/head_object/${bucket}/${encodeURIComponent(name)}`;
    const reply = await this.#find(path, /No such (bucket|object)/);
    return reply && replies.parseObject(reply);
  }

  async providers(): Promise<replies.ProviderRecord[]> {
    return replies.parseProviders(await this.#ask('greenfield/storage_providers'));
  }

  /** The id of the primary provider of a family of virtual groups. */
  async primaryOf(family: number): Promise<number> {
    const reply = await this.#ask(`greenfield/virtualgroup/global_virtual_group_family?family_id=${family}`);
    return reply.get('global_virtual_group_family').get('primary_sp_id').integer();
  }

  /** The provider's family that has the most room, if any has room. */
  async familyOf(provider: number): Promise<number | undefined> {
    const path = `greenfield/virtualgroup/sp_optimal_global_virtual_group_family?sp_id=${provider}`;
    const reply = await this.#find(path, /not exist/);
    return reply?.get('global_virtual_group_family_id').integer() || undefined;
  }

  /** The bytes that a provider lets each new bucket download for nothing, once. */
  async freeReadQuota(provider: string): Promise<number> {
    const reply = await this.#ask(`greenfield/sp/sp_storage_price/${provider}`);
    return replies.parseCount(reply.get('sp_storage_price').get('free_read_quota'));
  }

  /** The rent that creating an object of this size locks. */
  async lockFee(provider: string, size: number): Promise<bigint> {
    const reply = await this.#ask(
      `greenfield/storage/lock_fee?primary_sp_address=${provider}&payload_size=${size}`,
    );
    return replies.parseAmount(reply.get('amount'));
  }

  /** For how many seconds rent is locked, and the validators' share of it. */
  async rentTerms(): Promise<{ lockedSeconds: number; taxRate: ReadPrice['taxRate'] }> {
    const terms = (await this.#ask('greenfield/payment/params')).get('params').get('versioned_params');
    return {
      lockedSeconds: replies.parseCount(terms.get('reserve_time')),
      taxRate: replies.parseDecimal(terms.get('validator_tax_rate')),
    };
  }

  async readPrice(): Promise<ReadPrice['perByte']> {
    const reply = await this.#ask('greenfield/sp/global_sp_store_price_by_time/0');
    return replies.parseDecimal(reply.get('global_sp_store_price').get('read_price'));
  }

  /** Runs a transaction without paying for it. If it fails, the error's `details.reason` says why. */
  async simulate(transaction: Uint8Array): Promise<replies.Gas> {
    return replies.parseGas(
      await this.#ask('cosmos/tx/v1beta1/simulate', { tx_bytes: formatBase64(transaction) }),
    );
  }

  /** The verdict is only on whether the transaction may wait for a block. */
  async broadcast(transaction: Uint8Array): Promise<Verdict> {
    const body = { tx_bytes: formatBase64(transaction), mode: 'BROADCAST_MODE_SYNC' };
    return parseVerdict(await this.#ask('cosmos/tx/v1beta1/txs', body));
  }

  /** How a transaction ended, once it is in a block. */
  async outcome(hash: string): Promise<Verdict | undefined> {
    const reply = await this.#find(`cosmos/tx/v1beta1/txs/${hash}`, /not found/);
    return reply && parseVerdict(reply);
  }

  /** The node tells that something is absent only in words, and often with HTTP 500. */
  async #find(path: string, absence: RegExp): Promise<Field | undefined> {
    try {
      return await this.#ask(path);
    } catch (error) {
      if (isStowageError(error, 'RPC_ERROR') && absence.test(String(error.details.reason))) return undefined;
      throw error;
    }
  }

  #ask(route: string, body?: object): Promise<Field> {
    const [path, query] = route.split('?');
    const url = new URL(this.#base);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    url.search = [url.search, query].filter(Boolean).join('&');
    const request = {
      signal: this.#options.signal,
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    };
    return this.#retry(async () => {
      const reply = await sendRequest(url, request, { ...this.#options, retries: 0 });
      if (reply.status !== 200) throw refusalIn(reply) ?? httpError(reply);
      return Field.parseJson(reply.body, 'BAD_REPLY', `the reply of ${reply.origin}`);
    });
  }
}

function parseVerdict(reply: Field): Verdict {
  const response = reply.get('tx_response');
  return { code: response.get('code').integer(), log: escapeText(response.get('raw_log').string()) };
}

/** The node's own error, as opposed to that of a proxy in front of it. */
function refusalIn({ body, origin }: HttpReply): StowageError | undefined {
  try {
    const error = Field.parseJson(body, 'BAD_REPLY', 'the error');
    const [code, reason] = [error.get('code').integer(0, 16), error.get('message').string()];
    if (TEMPORARY_CODES.includes(code)) return undefined;
    return new StowageError('RPC_ERROR', `${origin} answered ${describeValue(reason)}`, {
      details: { reason },
    });
  } catch {
    return undefined;
  }
}
