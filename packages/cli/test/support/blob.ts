import { join } from 'node:path';
import { createSigner, putFile } from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { scratchDirectory, seededBytes } from '@x/testing';
import { stowage } from './command.ts';

export const [OWNER_KEY, ALICE_KEY] = ['01', '02'].map((byte) => byte.repeat(32));
export const OWNER = '031b84c5567b126440995d3ed5aaba0565d71e1834604819ff9c17f5e9d5dd078f';
export const ALICE = '024d4b6cd1361032ca9bd2aeb9d900aa4d45d9ead80ac9423374c451a7254d0766';
export const AS_OWNER = '--name demo --key-file owner.key';
export const DATA = seededBytes(200_000).map((byte) => byte | 1);

/** A directory with two keys and some data, and `stowage blob` run in it. */
export function workspace(files = {}) {
  const temporary = scratchDirectory();
  const cwd = scratchDirectory({
    'owner.key': OWNER_KEY,
    'alice.key': ALICE_KEY,
    data: DATA,
    note: 'note',
    ...files,
  });
  function text(command, options = {}) {
    const args = ['blob', ...command.split(' ')];
    // Output for stdout goes through a scratch folder, which is removed only when a process ends.
    const env = { TMPDIR: temporary, TEMP: temporary, ...options.env };
    return stowage(args, { ...options, cwd, env });
  }
  const json = async (command, options) => (await text(`${command} --json`, options)).json;
  async function failure(command, options) {
    const { status, json } = await text(`${command} --json`, options);
    return `${status} ${json.error?.code}: ${json.error?.message}`;
  }
  /** Sets a store up through the library. */
  async function putDirectly(store, content, { name = 'demo', key = OWNER_KEY, ...options } = {}) {
    await putFile(await openStore(join(cwd, store)), name, content, {
      signer: createSigner(key),
      ...options,
    });
  }
  return { cwd, text, json, failure, putDirectly };
}
