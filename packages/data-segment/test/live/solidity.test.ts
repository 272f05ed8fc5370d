import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { hex, seededBytes, unhex } from '@x/testing';
import { createContract } from 'micro-eth-signer/abi.js';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encodeProof, planDeal } from '../../src/index.ts';
import { aggregate, dealOf, toPiece, toProof, vectors } from '../support/vectors.ts';

const { STOWAGE_TEST_SOLC: SOLC, STOWAGE_TEST_ANVIL: ANVIL = 'anvil' } = process.env;
const LIBRARY = '@x/data-segment/contracts/DataSegment.sol';
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const DOCS = read('../../../../docs/filecoin-aggregators.md');
const [, EXAMPLE] = /```solidity\n(.*?)```/s.exec(DOCS);
const CALLER = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.17;
import {DataSegment as D} from "${LIBRARY}";
contract Caller {
  function complete(uint256, uint64, uint64, D.InclusionProof calldata proof, D.Piece calldata piece)
    external view returns (D.Piece memory) { return D.claimedDeal(proof, piece); }
  function verify(D.InclusionProof calldata proof, D.Piece calldata piece, D.Piece calldata deal)
    external view { D.verifyInclusion(proof, piece, deal); }
}`;
const ERRORS = ['InvalidPiece', 'InvalidProof', 'DealMismatch'];
const SENDER = `0x${'11'.repeat(20)}`;
const PROOFS = [...vectors.aggregates.cases, ...vectors.largeAggregates.cases].flatMap((vector) =>
  vector.proofs.map((proof) => ({
    name: vector.name,
    slot: proof.slot,
    proof: toProof(proof),
    piece: toPiece(vector.pieces[proof.slot]),
    deal: dealOf(vector),
  })),
);

const abiPiece = ({ root, size, cid = unhex(`0181e203922020${hex(root)}`) }) => ({ cid, size: BigInt(size) });
const abiPath = ({ index, path }) => ({ index: BigInt(index), path });
const abiProof = ({ subtree, index }) => ({ subtree: abiPath(subtree), index: abiPath(index) });

/**
 * A consistent proof for any place of the piece and its entry, even a forbidden one. The tree is built from the
 * standard's rules with Node's SHA-256, and the nodes that neither path passes through are zeros.
 */
function forge({ root, size, offset, entryOffset, dealSize }) {
  const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();
  const truncate = (bytes) => bytes.with(-1, bytes.at(-1) & 0x3f);
  const place = Buffer.from(BigUint64Array.of(offset, size, 0n, 0n).buffer);
  place.set(truncate(sha256(root, place).subarray(0, 16)), 16);
  const leaves = [
    { at: offset, width: size, node: root },
    { at: entryOffset, width: 64n, node: truncate(sha256(root, place)) },
  ];
  function nodeAt(at, width) {
    const inside = leaves.filter((leaf) => leaf.width <= width && leaf.at >= at && leaf.at < at + width);
    if (inside.length === 0) return new Uint8Array(32);
    if (inside[0].width === width) return inside[0].node;
    return truncate(sha256(nodeAt(at, width / 2n), nodeAt(at + width / 2n, width / 2n)));
  }
  const [subtree, index] = leaves.map(({ at, width }) => {
    const path = [];
    for (let span = width; span < dealSize; span *= 2n) path.push(nodeAt(((at / span) ^ 1n) * span, span));
    return { index: at / width, path };
  });
  return {
    proof: { subtree, index },
    piece: { root, size },
    deal: { root: nodeAt(0n, dealSize), size: dealSize },
  };
}

describe.skipIf(!SOLC)('the Solidity library on anvil (run by "pnpm test:live solidity")', () => {
  let anvil: ReturnType<typeof spawn>;
  let url: string;

  beforeAll(async () => {
    anvil = spawn(ANVIL, [
      '--host',
      '127.0.0.1',
      '--port',
      '0',
      '--auto-impersonate',
      '--hardfork',
      'cancun',
    ]);
    url = await new Promise((resolve, reject) => {
      anvil.on('error', reject).on('exit', () => reject(new Error('anvil has ended')));
      anvil.stdout.on('data', (chunk) => {
        const [, address] = /Listening on (127\.0\.0\.1:\d+)/.exec(chunk) ?? [];
        if (address) resolve(`http://${address}`);
      });
    });
    await rpc('anvil_setBalance', SENDER, '0xffffffffffffffffff');
  });
  afterAll(() => anvil?.kill());

  async function rpc(method, ...params) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const reply = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    const { result, error } = await reply.json();
    if (error) throw Object.assign(new Error(error.message), { data: error.data });
    return result;
  }

  async function send(to, data) {
    const hash = await rpc('eth_sendTransaction', { from: SENDER, to, data: `0x${hex(data)}` });
    let receipt = null;
    while (receipt === null) receipt = await rpc('eth_getTransactionReceipt', hash);
    expect(receipt.status).toBe('0x1');
    return receipt;
  }

  /** Compiles the one contract in `content`, which must give no warning, and deploys it. */
  async function deploy(content, settings) {
    const solc = createRequire(import.meta.url)(SOLC);
    const input = {
      language: 'Solidity',
      sources: { main: { content }, [LIBRARY]: { content: read('../../contracts/DataSegment.sol') } },
      settings: {
        ...settings,
        evmVersion: 'london',
        outputSelection: { main: { '*': ['abi', 'evm.bytecode.object'] } },
      },
    };
    const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
    expect(errors.map((error) => error.formattedMessage)).toEqual([]);
    const [{ abi, evm }] = Object.values(contracts.main);
    const { contractAddress: to } = await send(undefined, unhex(evm.bytecode.object));
    const methods = createContract(abi);
    // A function without arguments has the selector of the error with its name.
    const errorsAsCalls = createContract(ERRORS.map((name) => ({ type: 'function', name })));
    const nameOf = (error) =>
      ERRORS.find((name) => error.data === `0x${hex(errorsAsCalls[name].encodeInput())}`) ?? error.message;
    /** Gives the returned bytes in hex, or the name of the error. */
    const call = (data) =>
      rpc('eth_call', { from: SENDER, to, data: `0x${hex(data)}` }, 'latest').then(
        (reply) => reply.slice(2),
        nameOf,
      );
    return { methods, call, send: (data) => send(to, data) };
  }

  describe.each([
    ['the optimiser', { optimizer: { enabled: true, runs: 200 } }],
    ['the optimiser, through IR', { optimizer: { enabled: true, runs: 200 }, viaIR: true }],
    ['no optimiser', {}],
  ])('compiled with %s', (mode, settings) => {
    let caller: Awaited<ReturnType<typeof deploy>>;
    beforeAll(async () => {
      caller = await deploy(CALLER, settings);
    });
    const verify = ({ proof, piece, deal }) =>
      caller.call(
        caller.methods.verify.encodeInput({
          proof: abiProof(proof),
          piece: abiPiece(piece),
          deal: abiPiece(deal),
        }),
      );
    const sample = PROOFS.find(({ name, slot }) => name === 'gaps' && slot === 1);

    test.each(PROOFS)('verifies slot $slot of $name', async (vector) => {
      expect(await verify(vector)).toBe('');
    });

    test.each(vectors.proofEncodings.cases)('answers the recorded call for deal $dealId', async ({ abi }) => {
      expect(await caller.call(unhex(abi.calldata))).toBe(abi.returnData);
    });

    test.each(vectors.proofsInvalid.cases)('refuses: $reason', async ({ proof, piece }) => {
      const verdict = await verify({ proof: toProof(proof), piece: toPiece(piece), deal: sample.deal });
      expect(verdict).toBe([0, 64, 384].includes(Number(piece.size)) ? 'InvalidPiece' : 'InvalidProof');
    });

    test('refuses a consistent proof of another deal, and the right root at another size', async () => {
      const forged = planDeal([sample.piece], { size: sample.deal.size }).prove(0);
      expect(await verify({ ...sample, proof: forged })).toBe('DealMismatch');
      expect(await verify({ ...sample, deal: { ...sample.deal, size: 8192 } })).toBe('DealMismatch');
    });

    test('refuses a CID that is not a v1 PieceCID', async () => {
      const { cid } = abiPiece(sample.piece);
      const v2 = unhex(`01559120220004${hex(sample.piece.root)}`);
      const spareBit = cid.with(38, cid[38] | 0x40);
      for (const bad of [new Uint8Array(), cid.subarray(0, 38), Uint8Array.of(...cid, 0), v2, spareBit])
        expect(await verify({ ...sample, piece: { ...sample.piece, cid: bad } })).toBe('InvalidPiece');
    });

    test('refuses a change to any one node', async () => {
      for (const name of ['subtree', 'index']) {
        const { index, path } = sample.proof[name];
        for (const [i, node] of path.entries()) {
          const changed = { index, path: path.with(i, node.with(i, node[i] ^ 1)) };
          expect(await verify({ ...sample, proof: { ...sample.proof, [name]: changed } })).toBe(
            'InvalidProof',
          );
        }
      }
    });

    test.each([9n, 19n, 20n, 35n, 63n])(
      'finds the edges of the index in a deal of 2^%d bytes',
      async (bits) => {
        const dealSize = 2n ** bits;
        const start = dealSize - 64n * (bits < 20n ? 4n : dealSize / 131_072n);
        const last = {
          root: sample.piece.root,
          size: 128n,
          offset: start - 128n,
          entryOffset: start,
          dealSize,
        };
        const verdicts = [
          last,
          { ...last, entryOffset: dealSize - 64n },
          { ...last, offset: 0n, entryOffset: start - 64n },
          { ...last, offset: start, entryOffset: dealSize - 64n },
        ].map((place) => verify(forge(place)));
        expect(await Promise.all(verdicts)).toEqual(['', '', 'InvalidProof', 'InvalidProof']);
      },
    );

    test('refuses a deal of 2^64 bytes, whose size would wrap to 0', async () => {
      const dealSize = 2n ** 64n;
      const forged = forge({
        root: sample.piece.root,
        size: 128n,
        offset: 0n,
        entryOffset: dealSize - 64n,
        dealSize,
      });
      expect(await verify({ ...forged, deal: { ...forged.deal, size: 0 } })).toBe('InvalidProof');
    });

    test('verifies seeded pieces of any size, at any offset', async () => {
      for (let seed = 0; seed < 30; seed++) {
        const root = seededBytes(32, seed).with(31, seed);
        const size = 2n ** BigInt(7 + seed);
        const offset = ((BigInt(`0x${hex(root)}`) % 2n ** 62n) / size) * size;
        const place = {
          root,
          size,
          offset,
          entryOffset: 2n ** 63n - 64n * BigInt(1 + seed),
          dealSize: 2n ** 63n,
        };
        expect(await verify(forge(place))).toBe('');
      }
    });

    test.runIf(mode === 'the optimiser').each([
      ['smallest', '512 bytes'],
      ['eight-mib', '8 MiB'],
      ['32GiB', '32 GiB'],
    ])('takes the gas that the docs give for %s', async (name, label) => {
      const { proof, piece } = PROOFS.findLast((vector) => vector.name === name);
      const { gasUsed } = await caller.send(
        encodeProof({ proof, piece, dealId: 42n, provider: 1000n }, 'abi'),
      );
      const row = DOCS.split('\n').find((line) => line.startsWith(`| ${label} `));
      expect(Number(gasUsed).toLocaleString('en-US')).toBe(row.split('|')[3].trim());
    });
  });

  test('the example in the docs records a piece that is in its deal, and no other', async () => {
    const { methods, call, send } = await deploy(EXAMPLE, { optimizer: { enabled: true } });
    const [inside, outside] = ['gaps', 'smallest'].map((name) =>
      PROOFS.find((vector) => vector.name === name),
    );
    const complete = ({ proof, piece }) => encodeProof({ proof, piece, dealId: 42n, provider: 1000n }, 'abi');
    await send(methods.addDeal.encodeInput({ dealId: 42n, deal: abiPiece(dealOf(aggregate('gaps'))) }));
    expect(await call(complete(outside))).toBe('DealMismatch');
    await send(complete(inside));
    const isIn = ({ piece }) => call(methods.isInDeal.encodeInput([abiPiece(piece).cid, 42n]));
    expect([Number(await isIn(inside)), Number(await isIn(outside))]).toEqual([1, 0]);
  });
});
