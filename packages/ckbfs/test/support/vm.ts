/** Runs our binaries in the real CKB-VM. @module */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run, scratchDirectory } from '@x/testing';
import { expect } from 'vitest';
import { toWire } from '../../src/adapters/rpc/wire.ts';
import { toHex } from '../../src/format/hex.ts';
import { testSigner } from './vectors.ts';

export const binary = (name: string) => readFileSync(new URL(`../../onchain/${name}.bin`, import.meta.url));
export const codeCell = (bytes, { outPoint }) => ({
  outPoint,
  data: toHex(bytes),
  cellOutput: { capacity: '0xffffffffffff', lock: testSigner.lock },
});

/** For each `{ transaction, inputs, deps, type }`, runs the script group of `type`. */
export async function runInVm(runs): Promise<{ exitCode?: number; cycles?: number; vmError?: string }[]> {
  const files = Object.fromEntries(
    runs.map((item, i) => [`${i}.json`, JSON.stringify(mockTransaction(item))]),
  );
  const lists = runs.map(({ transaction, inputs, type }, i) => {
    const hasType = (output) => output.type?.args === type.args;
    const output = transaction.outputs.findIndex(hasType);
    const cell =
      output < 0 ? ['input', inputs.findIndex(({ cellOutput }) => hasType(cellOutput))] : ['output', output];
    const place = ['--script-group-type', 'type', '--cell-type', cell[0], '--cell-index', String(cell[1])];
    return ['ckb-debugger', '--mode', 'fast', '--tx-file', `/run/${i}.json`, ...place];
  });
  const directory = scratchDirectory({ ...files, 'runs.json': JSON.stringify(lists) });
  const runner = fileURLToPath(new URL('run-debugger.js', import.meta.url));
  // Node 20 crashes when it collects garbage inside a fast WASI call.
  const result = await run(process.execPath, [
    '--no-warnings',
    '--no-turbo-fast-api-calls',
    runner,
    directory,
  ]);
  expect(result.status, result.stderr).toBe(0);
  return runs.map((_, i) => {
    const output = readFileSync(join(directory, `${i}.out`), 'utf8');
    const vmError = /VMInternalError\((\w+)/.exec(output)?.[1];
    if (vmError !== undefined) return { vmError };
    const [, cycles, exitCode = '0'] =
      /All cycles: (\d+)|ValidationFailure\(".*", (-?\d+)\)/.exec(output) ?? expect.fail(output);
    return { exitCode: Number(exitCode), cycles: Number(cycles) };
  });
}

function mockTransaction({ transaction, inputs, deps }) {
  const contents = ({ cellOutput, data }) => ({ output: cellOutput, data });
  const cellAt = ({ txHash, index }) =>
    deps.find(({ outPoint }) => outPoint.txHash === txHash && outPoint.index === index);
  const hasGroup = transaction.cellDeps.some(({ depType }) => depType === 'depGroup');
  const members = deps
    .filter(({ inGroup }) => inGroup && hasGroup)
    .map(({ outPoint }) => ({ outPoint, depType: 'code' }));
  return toWire({
    mockInfo: {
      inputs: transaction.inputs.map((input, i) => ({ input, ...contents(inputs[i]) })),
      cellDeps: [...transaction.cellDeps, ...members].map((cellDep) => ({
        cellDep,
        ...contents(cellAt(cellDep.outPoint)),
      })),
      headerDeps: [],
    },
    tx: transaction,
  });
}
