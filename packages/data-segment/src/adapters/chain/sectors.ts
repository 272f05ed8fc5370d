/** Asks whether a sector is alive. Its record does not tell, because it stays after the sector is terminated. @module */

import type { Field } from '@x/primitives';
import { encode } from 'cborg';
import { base64pad } from 'multiformats/bases/base64';
import { ignoreRpcError, isRpcError } from '../../operations/chain/head.ts';
import type { SectorState } from '../../operations/chain/sealed-deal.ts';
import { readCbor } from './cbor-values.ts';

/** Calls a `Filecoin.State…` method at one fixed tipset. */
export type StateReader = (method: string, params: unknown[]) => Promise<Field>;

type Status = SectorState['status'];

/** The miner actor's GenerateSectorLocation, of FIP-0112. */
const SECTOR_STATUS_METHOD = 1321604665;
const METHOD_NOT_FOUND = -32601;
const STATUSES: readonly Status[] = ['dead', 'active', 'faulty'];

export async function readSector(read: StateReader, provider: string, sector: number): Promise<SectorState> {
  const status = (await askActor(read, provider, sector)) ?? (await askExpiration(read, provider, sector));
  const record = await read('StateSectorGetInfo', [provider, sector]);
  return { status, expiration: record.optional?.get('Expiration').integer() };
}

/** Gateways serve this, but it needs network version 28. Gives `undefined` if the call fails. */
async function askActor(read: StateReader, provider: string, sector: number): Promise<Status | undefined> {
  const message = {
    Version: 0,
    To: provider,
    From: 'f099',
    Nonce: 0,
    Value: '0',
    GasLimit: 0,
    GasFeeCap: '0',
    GasPremium: '0',
    Method: SECTOR_STATUS_METHOD,
    Params: base64pad.baseEncode(encode([sector])),
  };
  const receipt = (await read('StateCall', [message]).catch(ignoreRpcError))?.get('MsgRct').optional;
  if (receipt?.get('ExitCode').value !== 0) return undefined;
  const result = readCbor(receipt.get('Return'), "the sector's status");
  return STATUSES[(result.list()[0] ?? result.expected('a status and a location')).integer(0, 2)];
}

/** Nodes serve this on any network version, but gateways do not. */
async function askExpiration(read: StateReader, provider: string, sector: number): Promise<Status> {
  try {
    const expiration = await read('StateSectorExpiration', [provider, sector]);
    return expiration.get('Early').integer() === 0 ? 'active' : 'faulty';
  } catch (error) {
    if (isRpcError(error, new RegExp(`failed to find sector ${sector}\\b`))) return 'dead';
    if (isRpcError(error) && error.details.rpcCode === METHOD_NOT_FOUND) return 'unknown';
    throw error;
  }
}
