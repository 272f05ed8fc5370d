import type { Cell, Transaction } from '@ckb-lumos/base';
import { Field } from '@x/primitives';
import { readJson, vectorBytes } from '@x/testing';
import { readOutPoint, readTransaction } from '../../src/adapters/rpc/wire.ts';
import { codeDep, KNOWN_SCRIPTS } from '../../src/format/networks.ts';
import { adler32, createSigner } from '../../src/index.ts';

export const vectors = readJson(new URL('../fixtures/vectors.json', import.meta.url));
export const testSigner = createSigner(vectorBytes(vectors.transactions.testKey.privateKey));

export const wire = (value) => new Field(value, 'BAD_REPLY', 'the vector');
export const fromWire = (transaction) => readTransaction(wire({ witnesses: [], ...transaction }));
export const inputOf = (input) => ({
  since: input.since,
  previousOutput: readOutPoint(wire(input.previous_output)),
});
export const bytesOf = (input) =>
  input.concat ? new Uint8Array(Buffer.concat(input.concat.map(vectorBytes))) : vectorBytes(input);

const place = (byte: string) => codeDep(`0x${byte.repeat(32)}`, 0);
export const CODE_DEP = place('c0');
export const HASHER_DEP = place('c1');
export const CUSTOM_DEP = place('c2');

/** A `contract` case as a transaction and its context, under the deployed script or ours. */
export function contractCase(vector, scripts = 'deployed', customHash?: string) {
  const known = KNOWN_SCRIPTS.find((entry) => entry.version === vector.version && entry.scripts === scripts);
  const named = `0x${vector.args.slice(64)}`;
  const args =
    customHash && vector.args.length === 128 ? vector.args.slice(0, 64) + customHash.slice(2) : vector.args;
  const typeWith = (hex) => ({ codeHash: known.codeHash, hashType: 'data1', args: `0x${hex}` });
  const output = (type) => ({ capacity: '0xffffffffff', lock: testSigner.lock, ...(type && { type }) });
  const inputs: Cell[] = vector.inputs.map(({ self, data }) => ({
    cellOutput: output(self && typeWith(args)),
    data: `0x${data}`,
  }));
  const deps: Cell[] = vector.cellDeps
    .filter((dep) => dep.outPoint)
    .map((dep) => ({
      cellOutput: output(typeWith(dep.sameCodeArgs)),
      data: `0x${dep.data}`,
      outPoint: readOutPoint(wire(dep.outPoint)),
    }));
  const transaction: Transaction = {
    version: '0x0',
    cellDeps: vector.cellDeps.map((dep) => {
      if (dep.outPoint) return { outPoint: readOutPoint(wire(dep.outPoint)), depType: 'code' };
      return dep.defaultHasher ? HASHER_DEP : CUSTOM_DEP;
    }),
    headerDeps: [],
    inputs: vector.inputs.map(({ input }) => inputOf(input)),
    outputs: vector.outputs.map(({ self }) => output(self && typeWith(args))),
    outputsData: vector.outputs.map(({ data }) => `0x${data}`),
    witnesses: vector.witnesses.map((witness) => `0x${witness}`),
  };
  const hashers = [
    {
      codeHash: customHash ?? named,
      cellDep: CUSTOM_DEP,
      initial: 1,
      update: (sum, bytes) => adler32(bytes, sum),
    },
  ];
  return {
    transaction,
    context: { inputs, deps, hashers, deployments: [{ ...known, cellDeps: [HASHER_DEP] }] },
  };
}
