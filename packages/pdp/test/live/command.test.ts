import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, seededBytes, stowage } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { fail } from '../support/actions.ts';
import { KEY, START_BALANCE } from '../support/evm.ts';
import { listen, Network } from '../support/network.ts';
import { startAnvil } from './anvil.ts';

test.skipIf(!process.env.STOWAGE_TEST_PDP)(
  'the commands work on the contracts that STOWAGE_TEST_PDP must name',
  async () => {
    const network = await listen(async (url) => new Network(url, await startAnvil(url)));
    onTestFinished(network.close);
    onTestFinished(network.node.stop);
    const video = seededBytes(9_000_000);
    const cwd = scratchDirectory({ 'trip/rome.mp4': video, 'trip/notes.txt': 'hello', 'key.txt': KEY });
    const deal = (...args) => stowage(['deal', ...args, '--rpc', network.options.rpc, '--json'], { cwd });
    const paying = ['--key-file', 'key.txt', '--yes'];

    const { identifier, copies, fees } = (await deal('publish', 'trip', '--split', '8MiB', ...paying)).json;
    const { wallet, funds } = await network.money();
    expect(BigInt(fees)).toBe(START_BALANCE - wallet - funds);
    expect((await deal('status', identifier)).status).toBe(0);

    writeFileSync(join(cwd, 'trip/later.txt'), 'more');
    const later = (await deal('publish', 'trip', '--base', identifier, ...paying)).json;
    expect((await deal('status', later.identifier)).json).toMatchObject({
      problems: [],
      earlier: [{ identifier }],
    });
    expect((await deal('restore', later.identifier, '-o', 'later')).json.fileCount).toBe(3);
    expect((await deal('remove', identifier, ...paying)).status).toBe(2);
    await deal('remove', later.identifier, ...paying);

    fail(network, copies[0].provider.id, /./, 404);
    expect((await deal('status', identifier)).status).toBe(1);
    await deal('restore', identifier, '-o', 'copy');
    expect(readFileSync(join(cwd, 'copy/rome.mp4')).equals(video)).toBe(true);
    await deal('remove', identifier, ...paying);
    expect((await network.money()).rate).toBe(0n);
  },
);
