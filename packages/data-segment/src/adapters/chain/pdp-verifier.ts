/** The read calls of the PDPVerifier contract, which are the same in versions 3.4 and 3.5. @module */
import { abiFunction } from '@x/abi';
import { type AbortOptions, formatHex, StowageError } from '@x/primitives';
import type { RpcCaller } from '@x/primitives/http';

/** Calls the function with this signature. Nothing checks `Result` against it. */
export type VerifierReader = <Result = bigint>(signature: string, ...args: unknown[]) => Promise<Result>;

/** Calls the verifier at `address`, always in the state of one block. */
export function verifierReader(
  call: RpcCaller,
  address: string,
  height: number,
  { signal }: AbortOptions,
): VerifierReader {
  return async (signature, ...args) => {
    const method = abiFunction(signature);
    const data = `0x${formatHex(method.encode(...args))}`;
    const reply = await call('eth_call', [{ to: address, data }, `0x${height.toString(16)}`], { signal });
    const bytes = reply.hex();
    if (bytes.length === 0)
      throw new StowageError('BAD_REPLY', `this network has no PDP verifier at ${address}`);
    try {
      return method.decode(bytes) as never;
    } catch {
      return reply.expected(`the result of ${method.name}`);
    }
  };
}
