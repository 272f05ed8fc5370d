import type { Input, Script } from '@ckb-lumos/base';
import { checkInteger, describeValue, parseHex, StowageError } from '@x/primitives';
import { hashHex, hexLength } from './hex.ts';
import { encodeU32, encodeUint } from './molecule.ts';

/**
 * Computes a file's TypeID, its permanent name, from the first input of the transaction that creates it
 * and the position of its cell among the outputs.
 */
export function computeTypeId({ since, previousOutput }: Input, outputIndex: number): string {
  if (!/^0x[0-9a-f]{1,16}$/i.test(since)) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `since must be a 64-bit hex number, got ${describeValue(since)}`,
    );
  }
  return hashHex(
    encodeUint(since, 64),
    parseHex(previousOutput.txHash, 'txHash', 32),
    encodeU32(Number(previousOutput.index), 'index'),
    encodeUint(checkInteger('outputIndex', outputIndex), 64),
  );
}

/** A file's type arguments: its TypeID, then perhaps the code hash of a custom hasher. */
export function splitArgs({ args }: Script): { typeId: string; hasherHash: string | undefined } {
  return {
    typeId: args.slice(0, 66),
    hasherHash: hexLength(args) < 64 ? undefined : `0x${args.slice(66, 130)}`,
  };
}
