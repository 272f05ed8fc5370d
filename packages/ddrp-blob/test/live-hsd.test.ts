import { coded, hex, scratchDirectory, stowage } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createHsdClient } from '../src/adapters/hsd.ts';
import {
  createMemoryReplica,
  createPeer,
  formatOwnerRecord,
  PROFILES,
  readBlob,
  syncBlob,
  writeBlob,
} from '../src/index.ts';
import { API_KEY, HSD, startHsd } from './regtest.ts';
import { alice, NAME, owner, utf8 } from './support.ts';

describe.skipIf(!HSD)('against a real hsd (set STOWAGE_TEST_HSD, or run .ci/checks/ddrp-blob.sh)', () => {
  test('a name from its auction to its expiry', { timeout: 600_000 }, async () => {
    const { url, node, mine, send } = await startHsd('node');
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

    // Expired, and then up for auction again: hsd serves the old records all along.
    // The rewards go to a stranger's address, which spares the wallet thousands of coins.
    const { p2sh: address } = await node('decodescript', '51');
    await mine((await node('getnameinfo', NAME)).info.stats.blocksUntilExpire, address);
    await expect(chain.txtStrings(NAME)).rejects.toThrow(coded('NO_OWNER', /expired/));
    await send('sendopen', [NAME], 1);
    await expect(chain.txtStrings(NAME)).rejects.toThrow(coded('NO_OWNER', /OPENING/));
    expect((await node('getnameresource', NAME)).records[1].txt).toEqual(records);
    expect(await node('getconnectioncount')).toBe(0);
  });

  test("an SPV node's empty answer is explained", async () => {
    const { url } = await startHsd('spvnode');
    await expect(createHsdClient(url, { apiKey: API_KEY }).txtStrings(NAME)).rejects.toThrow(
      coded('SPV_NODE'),
    );
  });
});
