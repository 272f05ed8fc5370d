/** The transactions that create a local ledger's CKB: its first block, and those of `fund`. @module */
import type { Output, Script, Transaction } from '@ckb-lumos/base';
import { createSigner, defaultLock, type Signer } from '../../format/ckb/default-lock.ts';
import { occupiedCapacity, SHANNONS_PER_CKB } from '../../format/ckb/transaction.ts';
import { hexNumber, ZERO_HASH } from '../../format/hex.ts';
import { ckbHash } from '../../hashing/ckb-hash.ts';

const PROGRAM_CELLS = 6;
const FUNDS = 10_000_000_000n * SHANNONS_PER_CKB;

/** Everyone can derive this key, so it must never hold real CKB, and content need not be searched for it. */
export function localSigner(): Signer {
  const { lock, sign } = createSigner(ckbHash([new TextEncoder().encode('ckbfs local ledger')]));
  return { lock, sign };
}

export function genesisTransaction(funded: Script): Transaction {
  const lock = defaultLock(`0x${'00'.repeat(20)}`);
  const program = { capacity: hexNumber(occupiedCapacity({ lock }, 0)), lock };
  return mint(0, [
    ...Array<Output>(PROGRAM_CELLS).fill(program),
    { capacity: hexNumber(FUNDS), lock: funded },
  ]);
}

/** Builds a transaction that creates CKB, as a mining reward does. The block's number keeps its hash unique. */
export function mint(blockNumber: number, outputs: Output[]): Transaction {
  return {
    version: '0x0',
    cellDeps: [],
    headerDeps: [],
    inputs: [{ since: hexNumber(blockNumber), previousOutput: { txHash: ZERO_HASH, index: '0xffffffff' } }],
    outputs,
    outputsData: outputs.map(() => '0x'),
    witnesses: [],
  };
}
