/** Where output and reports go. @module */
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { run, STOWAGE_BIN, scratchDirectory, stowage } from '@x/testing';
import { describe, expect, test } from 'vitest';

const shell = (line, cwd) => run('sh', ['-c', line, process.execPath, STOWAGE_BIN], { cwd });

describe.skipIf(process.platform !== 'linux')('on Linux', () => {
  test.each(['/dev/stdout | cat >out', 'link >out', 'out >out', '/dev/fd/3 3>out'])(
    '-o %s holds the data alone',
    async (target) => {
      const cwd = scratchDirectory({ file: 'text' });
      symlinkSync('/dev/stdout', join(cwd, 'link'));
      await shell(`"$0" "$1" deal build file --size 2048 -o ${target}`, cwd);
      const deal = readFileSync(join(cwd, 'out'), 'latin1');
      expect([deal.length, deal.slice(0, 4)]).toEqual([2032, 'text']);
    },
  );

  test('a file whose name is not UTF-8 can be an argument', async () => {
    const line = `echo text >"$(printf 'caf\\351')"; "$0" "$1" piece caf* --json`;
    const { json } = await shell(line, scratchDirectory());
    expect(json.pieces).toMatchObject([{ name: 'caf\udce9', payloadSize: 5 }]);
  });

  const module = new URL('../dist/shell/', import.meta.url);
  const script = `
    import { writeFileSync } from 'node:fs';
    import { exitOnSignals } from '${module}exit.js';
    import { printReport } from '${module}report.js';
    exitOnSignals();
    for await (const _ of process.stdin);
    const report = { json: {}, text: () => ['the URI'], onPrinted: () => writeFileSync('printed', '') };
    await printReport(report, { stream: process.stdout });`;

  test.each([
    ['a file', '>out', false],
    ['a full disk', '>/dev/full', true],
    ['a closed pipe', '', true],
  ])('a command learns whether its report reached %s', async (_, redirection, isLost) => {
    const cwd = scratchDirectory({ 'script.mjs': script });
    const onSpawn = (child) => child.stdout.destroy();
    const { status, stderr } = await run('sh', ['-c', `"$0" script.mjs ${redirection}`, process.execPath], {
      cwd,
      onSpawn,
    });
    expect([status, stderr.includes('the URI'), existsSync(join(cwd, 'printed'))]).toEqual([
      isLost ? 3 : 0,
      isLost,
      !isLost,
    ]);
  });
});

test("an error's details reach the JSON", async () => {
  const cwd = scratchDirectory({ file: 'text' });
  const { json } = await stowage(['factom', 'quote', 'file', '--max-size', '2', '--json'], { cwd });
  expect(json.error).toEqual({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining('--max-size raises it'),
    details: { limit: 2, option: 'maxSize', hint: '--max-size raises it' },
  });
});

test('a value that a library refuses is named by its flag', async () => {
  const { stderr } = await stowage(['piece', '-', '--threads', '0']);
  expect(stderr).toContain('--threads must be a whole number');
});
