/** The exchanges of the live run with the real contracts, by scenario. @module */
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';

const FILE = new URL('../fixtures/exchanges.json.gz', import.meta.url);

export const loadRecording = () => JSON.parse(gunzipSync(readFileSync(FILE)));
export const saveRecording = (recording) =>
  writeFileSync(FILE, gzipSync(JSON.stringify(recording), { level: 9 }));

/** The part of a reply that the mock must get right. Gas, hashes and times are its own. */
export function essenceOf(method, { result, error }) {
  if (error !== undefined) return { errorCode: error.code };
  if (method === 'eth_getBlockByNumber') return { number: result.number };
  if (method === 'eth_getTransactionReceipt') return { status: result?.status };
  return ['eth_call', 'eth_chainId', 'eth_getTransactionCount'].includes(method) ? { result } : {};
}
