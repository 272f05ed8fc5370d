import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readBlob } from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { withLock } from '@x/primitives/node';
import { unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { ALICE, OWNER, workspace } from './blob-support.ts';

/** Preloaded into the command: it signals itself just before its nth call that changes the disk. */
const INTERRUPTER = `
  const fs = require('node:fs/promises');
  const [signal, nth] = process.env.INTERRUPT.split(' ');
  let calls = 0;
  function watch(target, names) {
    for (const name of names) {
      const original = target[name];
      target[name] = async function (...args) {
        if (++calls === Number(nth)) {
          process.kill(process.pid, signal);
          await new Promise((resolve) => setTimeout(resolve, 60000));
        }
        return original.apply(this, args);
      };
    }
  }
  const { open } = fs;
  fs.open = async (path, flags, mode) => {
    const file = await open(path, flags, mode);
    if (flags === 'wx') watch(file, ['write', 'sync']);
    return file;
  };
  watch(fs, ['writeFile', 'rename', 'link', 'rm']);
  require('node:module').syncBuiltinESMExports();`;

const interrupted = (signal, nth) => ({
  env: { NODE_OPTIONS: '--require ./interrupter.cjs', INTERRUPT: `${signal} ${nth}` },
});
const signing = (timestamp) => `--name demo --key-file owner.key --timestamp ${timestamp}`;
const [OLD, NEW] = [1_600_000_000, 1_700_000_000];

describe.each([
  ['a first write', `write store note ${signing(NEW)}`, undefined],
  ['write', `write store data ${signing(NEW)}`, OLD],
  ['sync', 'sync source store', OLD],
  ['delegate', `delegate store alice:${ALICE}:1KiB ${signing(NEW)}`, OLD],
])('%s', (_, command, before) => {
  async function setUp() {
    const space = workspace({ 'interrupter.cjs': INTERRUPTER });
    const [store, saved] = ['store', 'saved'].map((name) => join(space.cwd, name));
    if (before !== undefined) await space.json(`write saved note --offset 1MiB ${signing(OLD)}`);
    if (command.startsWith('sync')) await space.json(`write source data ${signing(NEW)}`);
    function reset() {
      rmSync(store, { recursive: true, force: true });
      if (before !== undefined) cpSync(saved, store, { recursive: true });
    }
    async function verifiedTimestamp() {
      const opened = await openStore(store);
      if ((await opened.names()).length === 0) return undefined;
      return (await readBlob(opened, 'demo', { owner: unhex(OWNER) })).header.timestamp;
    }
    reset();
    return { ...space, store, reset, verifiedTimestamp };
  }

  test('killed at any step leaves the old or the new version, and the next writer tidies up', async () => {
    const { text, store, reset, verifiedTimestamp } = await setUp();
    const seen = new Set();
    for (let nth = 1; (await text(command, interrupted('SIGKILL', nth))).signal === 'SIGKILL'; nth++) {
      seen.add(await verifiedTimestamp());
      await (await openStore(store)).update('demo', async () => undefined);
      expect(readdirSync(store).filter((file) => file.startsWith('.'))).toEqual([]);
      reset();
    }
    expect([...seen]).toEqual([before, NEW]);
    expect(await verifiedTimestamp()).toBe(NEW);
  });

  test('changes nothing on a full disk, or beside another writer', async () => {
    const { failure, store, verifiedTimestamp } = await setUp();
    expect(await failure(command, { fileBlocks: 0 })).toMatch(/^3 NO_SPACE/);
    expect(await withLock(store, () => failure(command))).toMatch(/^3 LOCKED/);
    expect(await verifiedTimestamp()).toBe(before);
    expect(readdirSync(store).filter((file) => file.startsWith('.'))).toEqual([]);
  });
});

test('a command with -o leaves the old file after a kill, Ctrl-C or a full disk', async () => {
  const { cwd, text, json, failure } = workspace({ 'interrupter.cjs': INTERRUPTER, out: 'old' });
  await json(`write store data ${signing(NEW)}`);
  await json('prove store --name demo --sector 1 -o proof');
  const commands = [
    'keygen',
    `sign data ${signing(NEW)}`,
    'prove store --name demo --length 9',
    `verify proof --public-key ${OWNER}`,
    'read store --name demo',
  ];
  for (const command of commands) {
    const files = readdirSync(cwd);
    expect((await text(`${command} -o out --force`, interrupted('SIGINT', 2))).status, command).toBe(130);
    expect(await failure(`${command} -o out --force`, { fileBlocks: 0 }), command).toMatch(/^3 NO_SPACE/);
    expect(readdirSync(cwd), command).toEqual(files);
    expect((await text(`${command} -o new`, interrupted('SIGKILL', 2))).signal, command).toBe('SIGKILL');
    expect([readFileSync(join(cwd, 'out'), 'utf8'), existsSync(join(cwd, 'new'))], command).toEqual([
      'old',
      false,
    ]);
  }
});
