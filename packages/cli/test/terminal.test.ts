/** Help, tables, progress and completion. @module */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { run, STOWAGE_BIN } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { suggest } from '../src/commands/completion.ts';
import { createProgram } from '../src/program.ts';
import { fields, table } from '../src/shell/format.ts';
import { expandHelp, findSubcommand } from '../src/shell/help.ts';
import { formatProgress } from '../src/shell/progress.ts';
import { stowage } from './support/command.ts';

const HASH = 'ab'.repeat(32);

test('the help of every command fits 80 columns, and has an example of that command', async () => {
  function visit(command, path: string[]): number {
    let help = '';
    command
      .configureOutput({
        writeOut: (text) => {
          help += text;
        },
      })
      .outputHelp();
    expect(help).toContain(`Example:\n  ${path.join(' ')}`);
    expect(
      help.split('\n').filter((line) => line.length > 80 && !/^ +(--\S+ )?\S+( \\)?$/.test(line)),
      path.join(' '),
    ).toEqual([]);
    return command.commands.reduce((total, child) => total + visit(child, [...path, child.name()]), 1);
  }
  let commands = 0;
  for (const name of (await createProgram([])).commands.map((command) => command.name())) {
    commands += visit(
      (await createProgram([name])).commands.find((command) => command.name() === name),
      ['stowage', name],
    );
  }
  expect(commands).toBeGreaterThan(50);
});

test.each(['deal', 'bundle', 'ckbfs', 'factom', 'blob'])('%s has pack, get and list', async (name) => {
  const family = findSubcommand(await createProgram([name]), name);
  expect(['pack', 'get', 'list'].filter((verb) => !findSubcommand(family, verb))).toEqual([]);
});

test('help goes two levels down', async () => {
  const { status, stdout } = await stowage(['help', 'deal', 'build']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Usage: stowage deal build/)]);
});

test.each([
  ['help bundle get', 'bundle get --help'],
  ['deal help build', 'deal build --help'],
  ['help', '--help'],
  ['help deal bild', 'deal bild'],
  ['piece help', 'piece help'],
  ['bundle pack help', 'bundle pack help'],
])('"%s" is read as "%s"', async (line, meaning) => {
  const args = line.split(' ');
  expect(expandHelp(await createProgram(args), args).join(' ')).toBe(meaning);
});

describe.skipIf(spawnSync('script', ['-qec', 'true', '/dev/null']).status !== 0)(
  'on a terminal (needs util-linux script)',
  () => {
    test('reading stdin shows progress, and Ctrl-C erases it', async () => {
      const line = `while echo data; do sleep 0.05; done | "${process.execPath}" "${STOWAGE_BIN}" factom quote -`;
      const terminal = spawn('script', ['-qec', line, '/dev/null'], {
        env: { ...process.env, TERM: 'xterm' },
      });
      let screen = '';
      terminal.stdout.on('data', (text) => {
        if (!screen.includes('reading stdin') && `${screen}${text}`.includes('reading stdin'))
          terminal.stdin.write('\x03');
        screen += text;
      });
      await once(terminal, 'close');
      expect(screen).toMatch(/reading stdin {2}\d+ B/);
      expect(screen.split('\r\x1b[K').at(-1)).not.toContain('reading');
    });
  },
);

test('a table that is too wide moves its widest column down, and cuts nothing', () => {
  const rows = [[HASH, '1 KiB', 'photos/holiday.jpg']];
  expect(table(['piece', '>size', 'file'], rows, 80)).toEqual([
    ' size  file',
    '  piece',
    '1 KiB  photos/holiday.jpg',
    `  ${HASH}`,
  ]);
  expect(table(['piece', '>size', 'file'], rows, 91)).toHaveLength(2);
});

test('a value that does not fit beside its label goes under it, and prose is wrapped', () => {
  expect(
    fields({ uri: `ckbfs://${HASH}`, 'first entry': 'word '.repeat(15).trim(), none: undefined }, 80),
  ).toEqual([
    'uri',
    `  ckbfs://${HASH}`,
    `first entry  ${'word '.repeat(13).trim()}`,
    '             word word',
  ]);
});

test.each([
  [
    { done: 400 * 2 ** 20, total: 2 ** 30 },
    208 * 2 ** 20,
    undefined,
    'hashing  39%  400 MiB of 1 GiB  208 MiB/s  3 s left',
  ],
  [{ done: 2048 }, undefined, undefined, 'hashing  2 KiB'],
  [{ done: 10, total: 9010 }, 1.5, 'entries', 'hashing  0%  10 of 9,010 entries  1.5/s  1 h 40 min left'],
])('progress %j', (progress, perSecond, unit, line) => {
  expect(formatProgress('hashing', progress, perSecond, unit)).toBe(line);
});

describe('completion', () => {
  test.each([
    ['de', ['deal']],
    ['help deal bu', ['build']],
    ['bundle pack site --pre', ['--prefix']],
    ['deal build --order l', ['largest']],
    ['deal build --order=l', ['--order=largest']],
    ['deal build --order = l', ['largest']],
    ['deal build --order =', ['keep', 'largest', 'smallest']],
    ['factom pack --backend ', ['native', 'js']],
    ['deal build --js', ['--json']],
    ['deal build -o ', []],
    ['completion z', ['zsh']],
  ])('of "%s" is %j', async (line, words) => {
    expect(await suggest(line.split(' '), createProgram)).toEqual(words);
  });

  test.skipIf(spawnSync('bash', ['-c', 'complete']).status !== 0)('works in bash (needs bash)', async () => {
    const script = `stowage() { "${process.execPath}" "${STOWAGE_BIN}" "$@"; }
      eval "$(stowage completion bash)"
      COMP_WORDS=(stowage --json piece --backend w); COMP_CWORD=4; _stowage; echo "\${COMPREPLY[@]}"`;
    expect((await run('bash', ['-c', script])).stdout).toBe('wasm\n');
  });
});
