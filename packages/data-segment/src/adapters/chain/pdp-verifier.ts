/** The read calls of the PDPVerifier contract, which are the same in versions 3.4 and 3.5. @module */
import { abiFunction } from '@x/abi';
import { type AbortOptions, formatHex, StowageError } from '@x/primitives';
import type { RpcCaller } from '@x/primitives/http';

type Cid = { data: Uint8Array };

/** Each call's arguments and result. */
interface Calls {
  dataSetLive: [[set: bigint], boolean];
  getDataSetLastProvenEpoch: [[set: bigint], bigint];
  getNextChallengeEpoch: [[set: bigint], bigint];
  getChallengeRange: [[set: bigint], bigint];
  getScheduledRemovals: [[set: bigint], bigint[]];
  getDataSetStorageProvider: [[set: bigint], [present: string, proposed: string]];
  getDataSetListener: [[set: bigint], string];
  getPieceCid: [[set: bigint, id: bigint], Cid];
  pieceChallengable: [[set: bigint, id: bigint], boolean];
  findPieceIdsByCid: [[set: bigint, cid: Cid, firstId: bigint, limit: bigint], bigint[]];
  getActivePiecesByCursor: [
    [set: bigint, firstId: bigint, limit: bigint],
    [Cid[], ids: bigint[], more: boolean],
  ];
}

export type VerifierReader = <Name extends keyof Calls>(
  name: Name,
  ...args: Calls[Name][0]
) => Promise<Calls[Name][1]>;

const SIGNATURES: Readonly<Record<keyof Calls, string>> = {
  dataSetLive: '(uint256) returns (bool)',
  getDataSetLastProvenEpoch: '(uint256) returns (uint256)',
  getNextChallengeEpoch: '(uint256) returns (uint256)',
  getChallengeRange: '(uint256) returns (uint256)',
  getScheduledRemovals: '(uint256) returns (uint256[])',
  getDataSetStorageProvider: '(uint256) returns (address, address)',
  getDataSetListener: '(uint256) returns (address)',
  getPieceCid: '(uint256, uint256) returns ((bytes data))',
  pieceChallengable: '(uint256, uint256) returns (bool)',
  findPieceIdsByCid: '(uint256, (bytes data), uint256, uint256) returns (uint256[])',
  getActivePiecesByCursor: '(uint256, uint256, uint256) returns ((bytes data)[], uint256[], bool)',
};

/** Calls the verifier at `address`, always in the state of one block. */
export function verifierReader(
  call: RpcCaller,
  address: string,
  height: number,
  { signal }: AbortOptions,
): VerifierReader {
  return async (name, ...args) => {
    const method = abiFunction(name + SIGNATURES[name]);
    const data = `0x${formatHex(method.encode(...args))}`;
    const reply = await call('eth_call', [{ to: address, data }, `0x${height.toString(16)}`], { signal });
    const bytes = reply.hex();
    if (bytes.length === 0)
      throw new StowageError('BAD_REPLY', `this network has no PDP verifier at ${address}`);
    try {
      return method.decode(bytes) as never;
    } catch {
      return reply.expected(`the result of ${name}`);
    }
  };
}
