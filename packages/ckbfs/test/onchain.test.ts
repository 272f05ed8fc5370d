import { readFileSync } from 'node:fs';
import { blockchain, utils } from '@ckb-lumos/base';
import { seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { transactionSize } from '../src/format/ckb/transaction.ts';
import { fromHex } from '../src/format/hex.ts';
import { LOCAL } from '../src/format/local-network.ts';
import { codeDep } from '../src/format/networks.ts';
import { HASHER, TYPE_SCRIPT } from '../src/gen/script-binaries.ts';
import {
  adler32,
  appendFile,
  deployCode,
  forkFile,
  publishFile,
  publishFiles,
  transferFile,
  validateTransaction,
} from '../src/index.ts';
import { bob, cellAt, editCell, intercept, SMALL, transactionOf } from './support/chain.ts';
import { CODE_DEP, CUSTOM_DEP, contractCase, HASHER_DEP, vectors } from './support/vectors.ts';
import { binary, codeCell, runInVm } from './support/vm.ts';

const own = LOCAL.deployments.find(({ scripts }) => scripts === 'own');
const OWN = { scripts: 'own' };
const programs = [
  codeCell(binary('type-script'), own.cellDeps[0]),
  codeCell(binary('hasher'), own.cellDeps[1]),
];

/** To the type script, our hasher with one byte more is another program. */
const code = Buffer.concat([binary('hasher'), Buffer.of(0)]);

/** Gives a ledger's transaction the cells that it needs, with real programs in place of the ledger's stand-ins. */
async function resolved(ledger, transaction, extraDeps = []) {
  const known = [...programs, ...extraDeps];
  const inputs = await Promise.all(
    transaction.inputs.map(({ previousOutput }) => cellAt(ledger, previousOutput)),
  );
  const others = transaction.cellDeps.filter(
    ({ outPoint }) => !known.some((cell) => JSON.stringify(cell.outPoint) === JSON.stringify(outPoint)),
  );
  return {
    transaction,
    inputs,
    deps: [...known, ...(await Promise.all(others.map(({ outPoint }) => cellAt(ledger, outPoint))))],
  };
}

/** The validator's verdicts on every file under our script, once the VM has agreed with each. */
async function agreedVerdicts(cases, hashers = []) {
  const runs = cases.flatMap(({ name, transaction, inputs, deps }) => {
    const present = deps.filter(
      (dep) =>
        dep.inGroup ||
        transaction.cellDeps.some(
          ({ outPoint }) => JSON.stringify(outPoint) === JSON.stringify(dep.outPoint),
        ),
    );
    const verdicts = validateTransaction(transaction, {
      inputs,
      deps: present,
      hashers,
      deployments: [{ ...own, cellDeps: [] }],
    });
    return verdicts.map((verdict) => ({ name, transaction, inputs, deps, ...verdict }));
  });
  const results = await runInVm(runs);
  expect(results.map(({ exitCode }, i) => [runs[i].name, exitCode])).toEqual(
    runs.map(({ name, exitCode }) => [name, exitCode]),
  );
  return runs.map((run, i) => ({ ...run, cycles: results[i].cycles }));
}

test('the shipped binaries, their embedded copies and their code hashes agree', () => {
  expect([TYPE_SCRIPT, HASHER]).toEqual(programs.map(({ data }) => data));
  expect([own.codeHash, own.hasherHash]).toEqual(programs.map(({ data }) => utils.ckbHash(data)));
  const page = readFileSync(new URL('../../../docs/standards/ckbfs.md', import.meta.url), 'utf8');
  for (const hash of [own.codeHash, own.hasherHash]) expect(page).toContain(hash.slice(2));
});

test('the VM gives every version 2 vector its strict verdict, with the exit code that the validator predicts', async () => {
  const cases = vectors.contract.cases.filter(({ version }) => version === 2);
  const runs = cases.map((vector) => {
    const { transaction, context } = contractCase(vector, 'own', utils.ckbHash(code));
    const [verdict] = validateTransaction(transaction, context);
    transaction.cellDeps.push(CODE_DEP);
    const binaries = [
      codeCell(binary('type-script'), CODE_DEP),
      codeCell(binary('hasher'), HASHER_DEP),
      codeCell(code, CUSTOM_DEP),
    ];
    return { transaction, inputs: context.inputs, deps: [...context.deps, ...binaries], ...verdict };
  });
  const results = await runInVm(runs);
  const table = (outcome) => cases.map(({ name }, i) => [name, outcome(i)]);
  expect(table((i) => results[i].exitCode === 0)).toEqual(table((i) => cases[i].strict !== 'reject'));
  expect(table((i) => results[i].exitCode)).toEqual(table((i) => runs[i].exitCode));
});

test('the VM accepts what our builders make', async () => {
  const hashers = [
    { codeHash: utils.ckbHash(code), initial: 1, update: (sum, bytes) => adler32(bytes, sum) },
  ];
  const ledger = createLedger({ hashers });
  hashers[0].cellDep = (await deployCode(ledger, [code])).programs[0].cellDep;
  await ledger.fund(bob.lock, 10n ** 13n);

  const file = await publishFile(ledger, seededBytes(9000), { ...OWN, ...SMALL, filename: '文件.bin' });
  const fresh = await publishFile(ledger, '', OWN);
  const deployed = await publishFile(ledger, 'under the deployed script');
  const custom = await publishFile(ledger, seededBytes(9000), { ...SMALL, hasher: hashers[0] });
  const results = [
    ...[file, fresh, custom],
    await publishFiles(ledger, [{ content: 'a' }, { content: 'b' }], OWN),
    await transferFile(ledger, file.uri, bob.lock),
    await transferFile(ledger, fresh.uri, bob.lock),
    await appendFile(ledger, fresh.uri, 'after a transfer', { owner: bob }),
    await forkFile(ledger, file.uri, seededBytes(9000), SMALL),
    await forkFile(ledger, deployed.uri, 'fork'),
    await forkFile(ledger, custom.uri, 'fork', { hashers }),
  ];
  const hashes = results.flatMap(({ transactions }) => transactions);
  const cases = await Promise.all(
    hashes.map(async (name) => ({ name, ...(await resolved(ledger, await transactionOf(ledger, name))) })),
  );
  const verdicts = await agreedVerdicts(cases, hashers);
  expect(verdicts.map(({ exitCode }) => exitCode)).toEqual(Array(hashes.length + 1).fill(0));
  expect(new Set(verdicts.map(({ operation }) => operation))).toEqual(
    new Set(['publish', 'append', 'transfer', 'fork']),
  );
});

test('the VM and the validator name the same broken rule', async () => {
  const ledger = createLedger();
  const fresh = await publishFile(ledger, 'one', OWN);
  const grown = await appendFile(ledger, (await publishFile(ledger, 'one', OWN)).uri, 'two');
  const base = {
    publish: await intercept(ledger, (chain) => publishFile(chain, 'content', OWN)),
    append: await intercept(ledger, (chain) => appendFile(chain, grown.uri, 'three')),
    transfer: await intercept(ledger, (chain) => transferFile(chain, fresh.uri, bob.lock)),
    fork: await intercept(ledger, (chain) => forkFile(chain, grown.uri, 'three')),
  };
  const cell = (edit) => (transaction) => editCell(transaction, edit);
  const lastWitness = (edit) => (transaction) =>
    transaction.witnesses.push(edit(transaction.witnesses.pop()));
  const oldLinks = (data) => data.backlinks.slice(0, -1);
  const group = codeCell(
    Buffer.of(1, 0, 0, 0, ...blockchain.OutPoint.pack(CUSTOM_DEP.outPoint)),
    codeDep(`0x${'aa'.repeat(32)}`, 0),
  );
  const extraDeps = [group, { ...codeCell(Buffer.of(1), CUSTOM_DEP), inGroup: true }];
  const violations = [
    [1, 'publish', (transaction) => transaction.outputsData.splice(0, 1, `${transaction.outputsData[0]}00`)],
    [2, 'publish', cell(() => ({ indexes: [9] }))],
    [3, 'fork', (transaction) => transaction.cellDeps.shift()],
    [3, 'fork', cell((data) => ({ backlinks: oldLinks(data) }))],
    [
      3,
      'fork',
      (transaction) => transaction.cellDeps.unshift({ outPoint: group.outPoint, depType: 'depGroup' }),
    ],
    [4, 'publish', (transaction) => transaction.cellDeps.pop()],
    [5, 'append', (transaction) => [transaction.outputs.shift(), transaction.outputsData.shift()]],
    [6, 'publish', lastWitness((witness) => witness.replace('434b', '434c'))],
    [7, 'append', lastWitness((witness) => witness.replace('465300', '465302'))],
    // Rule 8 says which bytes count, so breaking it shows as a wrong checksum.
    [
      9,
      'publish',
      (transaction) =>
        editCell(transaction, () => ({ checksum: adler32(fromHex(transaction.witnesses[1])) })),
    ],
    [9, 'publish', lastWitness((witness) => `${witness}01`)],
    [
      10,
      'append',
      cell((data) => ({ backlinks: data.backlinks.with(0, { ...data.backlinks[0], checksum: 7 }) })),
    ],
    [11, 'append', cell(() => ({ checksum: adler32(Buffer.from('three')) }))],
    [11, 'fork', cell(() => ({ checksum: adler32(Buffer.from('three')) }))],
    [12, 'append', cell(() => ({ filename: Buffer.from('other') }))],
    [12, 'transfer', cell(() => ({ contentType: Buffer.from('other') }))],
    [13, 'append', cell(() => ({ indexes: [] }))],
    [14, 'transfer', cell((data) => ({ indexes: data.backlinks[0].indexes, backlinks: [] }))],
    [15, 'transfer', cell(() => ({ backlinks: [] }))],
    [15, 'append', cell(() => ({ indexes: [], checksum: grown.checksum }))],
    [16, 'transfer', cell(() => ({ checksum: 7 }))],
    [
      'type-id',
      'publish',
      (transaction) => [transaction.outputs.reverse(), transaction.outputsData.reverse()],
    ],
    ['index-count', 'publish', cell(() => ({ indexes: Array(4097).fill(1) }))],
    [
      undefined,
      'publish',
      cell(() => ({ indexes: Array(4096).fill(1), checksum: adler32(Buffer.from('content'.repeat(4096))) })),
    ],
  ];
  const cases = [];
  for (const [rule, operation, edit] of violations) {
    const transaction = structuredClone(base[operation]);
    edit(transaction);
    cases.push({ name: `${rule} in ${operation}`, ...(await resolved(ledger, transaction, extraDeps)) });
  }
  const verdicts = await agreedVerdicts(cases);
  expect(verdicts.map(({ violation }) => violation?.rule)).toEqual(violations.map(([rule]) => rule));
});

test('a 500 KB transaction costs under 8 cycles a byte, with few backlinks or with thousands', async ({
  annotate,
}) => {
  const ledger = createLedger();
  const file = await publishFile(ledger, seededBytes(500_000), OWN);
  const publish = await resolved(ledger, await transactionOf(ledger, file.transactions[0]));
  const append = await resolved(
    ledger,
    await intercept(ledger, (chain) => appendFile(chain, file.uri, seededBytes(260_000))),
  );
  const input = { outputsData: [append.inputs[1].data] };
  for (const holder of [input, append.transaction]) {
    editCell(holder, ({ backlinks }) => ({
      backlinks: [
        ...Array(2000).fill({ txHash: file.typeId, checksum: 1, indexes: Array(15).fill(1) }),
        ...backlinks,
      ],
    }));
  }
  append.inputs[1].data = input.outputsData[0];
  for (const { cycles, transaction, exitCode, operation } of await agreedVerdicts([publish, append])) {
    const size = transactionSize(transaction);
    await annotate(`${operation}: ${cycles} cycles for ${size} bytes`);
    expect([exitCode, size > 500_000]).toEqual([0, true]);
    expect(cycles / size).toBeLessThan(8);
  }
});

test('the validator knows which hash types the VM can run our script under', async () => {
  const ledger = createLedger();
  const published = await intercept(ledger, (chain) => publishFile(chain, 'x', OWN));
  const runs = [];
  for (const hashType of ['data', 'data1', 'data2']) {
    const transaction = structuredClone(published);
    transaction.outputs[0].type.hashType = hashType;
    const cells = await resolved(ledger, transaction);
    runs.push({ ...cells, ...validateTransaction(transaction, { ...cells, deployments: [own] })[0] });
  }
  expect((await runInVm(runs)).map(({ exitCode, vmError }) => vmError ?? exitCode)).toEqual([
    'MemOutOfBound',
    0,
    0,
  ]);
  expect(runs.map(({ exitCode, vmError }) => [exitCode, vmError])).toEqual([
    [-1, expect.stringMatching(/VM version 0/)],
    [0, undefined],
    [0, undefined],
  ]);
});
