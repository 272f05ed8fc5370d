import { coded, hex, scratchDirectory, stowage } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createHsdClient } from '../../src/adapters/hsd.ts';
import {
  createMemoryReplica,
  createPeer,
  formatOwnerRecord,
  PROFILES,
  readBlob,
  syncBlob,
  writeBlob,
} from '../../src/index.ts';
import { alice, NAME, owner, utf8 } from '../support/index.ts';
import { API_KEY, eventually, HSD, startHsd } from './regtest.ts';

describe.skipIf(!HSD)('against a real hsd (run by "pnpm test:live hsd")', () => {
  test('a name from its auction to its expiry, on a full node and an SPV node', {
    timeout: 600_000,
  }, async () => {
    const fullNode = await startHsd();
    const { url, node, mine, send } = fullNode;
    const chain = createHsdClient(url, { apiKey: API_KEY });
    const publish = (...txt) =>
      send(
        'sendupdate',
        [
          NAME,
          {
            records: [
              { type: 'NS', ns: `ns1.${NAME}.` },
              { type: 'TXT', txt },
            ],
          },
        ],
        1,
      );
    const cwd = scratchDirectory({ 'site.txt': 'hello' });
    const blob = (command) =>
      stowage(['blob', ...command.split(' '), '--json'], { cwd, env: { STOWAGE_RPC_TOKEN: API_KEY } });

    await mine(110);
    await expect(chain.txtStrings(NAME)).rejects.toThrow(coded('NO_OWNER'));
    await send('sendopen', [NAME], 7);
    await send('sendbid', [NAME, 1, 2], 5);
    await send('sendreveal', [NAME], 10);
    await expect(chain.txtStrings(NAME)).rejects.toThrow(coded('NO_OWNER', /CLOSED/));

    // The command: a new key, its record on the chain, then sign, look up and verify.
    const { publicKey, txt } = (await blob('keygen -o owner.key')).json;
    await publish('hello', txt);
    await blob(`sign site.txt --name ${NAME} --key-file owner.key -o site.header`);
    expect((await blob(`owner ${NAME} --rpc ${url}`)).json).toMatchObject({ publicKey });
    const verify = async () => (await blob(`verify site.txt --header site.header --rpc ${url}`)).json;
    expect(await verify()).toMatchObject({ status: 'valid', publicKey, keySource: 'chain' });
    await publish('hello');
    expect((await verify()).error.code).toBe('NO_OWNER');

    // The library, under each profile, with two keys to choose from.
    const records = [owner, alice].flatMap((signer) =>
      ['pip3', 'fnd'].map((profile) => formatOwnerRecord(signer.publicKey, { profile })),
    );
    await publish(...records);
    for (const profile of PROFILES) {
      const signer = profile === 'pip3' ? owner : alice;
      const [source, mirror] = [0, 1].map(() => createMemoryReplica({ profile }));
      await writeBlob(source, NAME, (blob) => blob.write(0, utf8('live')), { signer, owner: chain });
      await syncBlob(createPeer(source), mirror, NAME, { owner: chain });
      expect(hex((await readBlob(mirror, NAME, { owner: chain })).publicKey)).toBe(hex(signer.publicKey));
    }
    await mine(30);
    expect(await createHsdClient(url, { apiKey: API_KEY, safe: true }).txtStrings(NAME)).toEqual(records);
    await expect(createHsdClient(url, { apiKey: 'wrong' }).txtStrings(NAME)).rejects.toThrow(
      coded('HTTP_ERROR'),
    );

    // An SPV node has no names of its own. With `safe`, it asks its peer for a proof.
    const spv = await startHsd({ fullNode });
    await eventually(async () => expect(await spv.node('getblockcount')).toBe(await node('getblockcount')));
    const light = createHsdClient(spv.url, { apiKey: API_KEY, safe: true });
    expect(await light.txtStrings(NAME)).toEqual(records);
    await expect(light.txtStrings('nokey')).rejects.toThrow(coded('NO_OWNER', /not registered/));
    expect((await blob(`owner ${NAME} --rpc ${spv.url} --safe`)).json.publicKey).toBe(hex(owner.publicKey));
    expect((await blob(`owner ${NAME} --rpc ${spv.url}`)).json.error).toMatchObject({
      code: 'SPV_NODE',
      message: expect.stringContaining('--safe'),
    });
    await spv.stop();

    // Expired, and then up for auction again: hsd serves the old records all along.
    // The rewards go to a stranger's address, which spares the wallet thousands of coins.
    const { p2sh: address } = await node('decodescript', '51');
    await mine((await node('getnameinfo', NAME)).info.stats.blocksUntilExpire, address);
    await expect(chain.txtStrings(NAME)).rejects.toThrow(coded('NO_OWNER', /expired/));
    await send('sendopen', [NAME], 1);
    await expect(chain.txtStrings(NAME)).rejects.toThrow(coded('NO_OWNER', /OPENING/));
    expect((await node('getnameresource', NAME)).records[1].txt).toEqual(records);
    await eventually(async () => expect(await node('getconnectioncount')).toBe(0));
  });
});
