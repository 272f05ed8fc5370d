import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { expect, test } from 'vitest';
import { listFolder, writeDealFiles } from '../src/adapters/node/index.ts';

const SPLIT = 2 ** 13;
/** Each fills a deal. */
const FILES = Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`in/${name}`, seededBytes(3800, name)]));
const NODE_ENTRY = JSON.stringify(new URL('../dist/adapters/node/index.js', import.meta.url));

function flipByte(path, at) {
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.with(at, bytes[at] ^ 1));
}

/** Runs a build that kills itself while it writes the deal after the first `finished`. */
async function killedBuild(finished) {
  const cwd = scratchDirectory(FILES);
  const script = `
    const { listFolder, writeDealFiles } = await import(${NODE_ENTRY});
    const onProgress = ({ done }) => done > ${(finished * SPLIT * 127) / 128} && process.kill(process.pid, 'SIGKILL');
    await writeDealFiles(await listFolder('in'), 'out', { split: ${SPLIT}, onProgress });`;
  await run(process.execPath, ['--input-type=module', '-e', script], { cwd });
  const left = readdirSync(cwd, { recursive: true }).filter((name) => name.endsWith('.deal'));
  expect(left).toHaveLength(finished);
  return { cwd, left: left.sort().map((name) => join(cwd, name)) };
}

/** Returns how many deals were kept. */
async function expectCleanResult(cwd) {
  const build = async (output) => writeDealFiles(await listFolder(join(cwd, 'in')), output, { split: SPLIT });
  const [resumed, clean] = [await build(join(cwd, 'out')), await build(scratchDirectory())];
  const outcome = ({ deals, paths }) => [
    JSON.stringify(deals),
    paths.map((path) => sha256Hex(readFileSync(path))),
  ];
  expect(outcome(resumed)).toEqual(outcome(clean));
  expect(readdirSync(cwd, { recursive: true }).filter((name) => name.includes('.stowage'))).toEqual([]);
  return resumed.resumed;
}

test('a killed build keeps its deals, the spare too, and ends as a clean one does', async () => {
  const { cwd, left } = await killedBuild(4);
  const { ino } = statSync(left[0]);
  expect(await expectCleanResult(cwd)).toBe(4);
  expect(statSync(join(cwd, 'out/1-of-5.deal')).ino).toBe(ino);
});

test('a deal is written again if its file changed, even with the same size and time, or if it is damaged', async () => {
  const { cwd, left } = await killedBuild(3);
  const source = join(cwd, 'in/a');
  const { atime, mtime } = statSync(source);
  flipByte(source, 3000);
  utimesSync(source, atime, mtime);
  flipByte(left[2], 7000);
  expect(await expectCleanResult(cwd)).toBe(1);
});

test('nothing is kept once a file has been added', async () => {
  const { cwd } = await killedBuild(2);
  writeFileSync(join(cwd, 'in/e'), 'new');
  expect(await expectCleanResult(cwd)).toBe(0);
});
