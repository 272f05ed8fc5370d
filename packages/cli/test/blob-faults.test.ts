import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSigner, readBlob, writeBlob } from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { withLock } from '@x/primitives/node';
import { readJson, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { ALICE, DATA, OWNER, OWNER_KEY, workspace } from './support/blob.ts';

/**
 * Preloaded into the command, which then signals itself just before its nth call that changes the disk.
 * With COPY instead of a signal, it copies the store before each such call: that is what a kill there leaves.
 */
const INTERRUPTER = `
  const fs = require('node:fs/promises');
  const [signal, nth] = process.env.INTERRUPT.split(' ');
  let calls = 0;
  function watch(target, names) {
    for (const name of names) {
      const original = target[name];
      target[name] = async function (...args) {
        calls++;
        if (signal === 'COPY') require('node:fs').cpSync('store', 'step-' + calls, { recursive: true });
        if (calls === Number(nth)) {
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
  ['a first put', `put store note ${signing(NEW)}`, undefined],
  ['write', `write store data ${signing(NEW)}`, OLD],
  ['sync', 'sync source store', OLD],
  ['delegate', `delegate store alice:${ALICE}:1KiB ${signing(NEW)}`, OLD],
])('%s', (_, command, before) => {
  async function setUp() {
    const space = workspace({ 'interrupter.cjs': INTERRUPTER });
    if (before !== undefined) {
      const store = await openStore(join(space.cwd, 'store'));
      const edit = (blob) => blob.write(2 ** 20, Buffer.from('note'));
      await writeBlob(store, 'demo', edit, { signer: createSigner(OWNER_KEY), timestamp: before });
    }
    if (command.startsWith('sync')) await space.putDirectly('source', DATA, { timestamp: NEW });
    async function verifiedTimestamp(directory) {
      const opened = await openStore(directory);
      if ((await opened.names()).length === 0) return undefined;
      return (await readBlob(opened, 'demo', { owner: unhex(OWNER) })).header.timestamp;
    }
    return { ...space, store: join(space.cwd, 'store'), verifiedTimestamp };
  }

  test('killed at any step leaves the old or the new version, and the next writer tidies up', async () => {
    const { cwd, json, store, verifiedTimestamp } = await setUp();
    await json(command, interrupted('COPY', 0));
    const seen = new Set();
    for (let nth = 1; existsSync(join(cwd, `step-${nth}`)); nth++) {
      const copy = join(cwd, `step-${nth}`);
      const timestamp = await verifiedTimestamp(copy);
      seen.add(timestamp);
      await (await openStore(copy)).update('demo', async () => undefined);
      expect(readdirSync(copy).filter((file) => file.startsWith('.'))).toEqual([]);
      if (timestamp) expect(readJson(join(copy, 'names.json')).names).toEqual(['demo']);
    }
    expect([...seen]).toEqual([before, NEW]);
    expect(await verifiedTimestamp(store)).toBe(NEW);
  });

  test('changes nothing on a full disk, or beside another writer', async () => {
    const { failure, store, verifiedTimestamp } = await setUp();
    expect(await failure(command, { fileBlocks: 0 })).toMatch(/^3 NO_SPACE/);
    expect(await withLock(store, () => failure(command))).toMatch(/^3 LOCKED/);
    expect(await verifiedTimestamp(store)).toBe(before);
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
  // keygen writes its file itself. The others share one writer, so one of them stands for all.
  for (const command of [commands[0], commands.at(-1)]) {
    const files = readdirSync(cwd);
    expect((await text(`${command} -o out --force`, interrupted('SIGINT', 2))).status, command).toBe(130);
    expect(await failure(`${command} -o out --force`, { fileBlocks: 0 }), command).toMatch(/^3 NO_SPACE/);
    expect(readdirSync(cwd), command).toEqual(files);
  }
  for (const command of commands) {
    expect((await text(`${command} -o new`, interrupted('SIGKILL', 2))).signal, command).toBe('SIGKILL');
    expect([readFileSync(join(cwd, 'out'), 'utf8'), existsSync(join(cwd, 'new'))], command).toEqual([
      'old',
      false,
    ]);
  }
});
