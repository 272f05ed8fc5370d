/**
 * One series of calls, which the live test runs against the real network and the everyday test against the mock.
 * Each exchange with the mock must be one that the real servers had, so our signed bytes are held to them too.
 */
import { createHash } from 'node:crypto';
import { openRemoteSource } from '@x/gf-bundle/http';
import { seededBytes } from '@x/testing';
import { eip191Signer, signTyped } from 'micro-eth-signer';
import { Provider } from '../../src/adapters/provider.ts';
import { createSigner, planCancel, planDelete, planPublish } from '../../src/index.ts';

export const SEGMENT = 2 ** 24;
export const keyOf = (name) => createHash('sha256').update(name).digest('hex');
export const addressOf = (name) => createSigner(keyOf(name)).address;
/** In wei, in the order of their account numbers. */
export const USERS = { alice: 10n ** 18n, bob: 10n ** 18n, poor: 10n ** 10n };

/** Signs as a browser's wallet does: with another library, never a bare hash, and with its address in lower case. */
export function walletOf(name) {
  const key = keyOf(name);
  return {
    address: addressOf(name).toLowerCase(),
    signTypedData: async (data) => signTyped(JSON.parse(JSON.stringify(data)), key, false),
    signMessage: async ({ message }) => eip191Signer.sign(message, key),
  };
}

const isUpload = (url, init) => init.method === 'PUT' || url.includes('offset=');

export async function tellStory({ rpc, chainId, fetch: send }) {
  const exchanges = new Map();
  let cutsUpload = (_url) => false;

  async function fetch(url, init) {
    if (isUpload(url, init) && cutsUpload(url)) return new Response('cut', { status: 418 });
    const response = await send(url, init);
    const exchange = await describe(url, init, response.clone());
    // How far the provider's index has come depends on timing.
    if (url.endsWith('object-meta'))
      exchange.reply = exchange.reply.replace(/<ObjectStatus>.<\/ObjectStatus>/, '');
    exchanges.set(JSON.stringify(exchange), exchange);
    return response;
  }

  const alice = { rpc, chainId, fetch, bucket: 'story', key: keyOf('alice') };
  const bundle = (name, size) => ({ name, files: [{ name: 'file', content: seededBytes(size, name) }] });
  const publish = async (source, options = {}) =>
    (await planPublish(source, { ...alice, ...options })).publish();
  const codes = [];
  const fails = async (promise) => codes.push((await promise.catch((error) => error)).code);

  await fails(publish(bundle('small', 1000), { key: keyOf('nobody'), createBucket: true }));
  await fails(publish(bundle('small', 2 ** 20), { key: keyOf('poor'), createBucket: true }));
  const { objects } = await publish(bundle('small', 1000), { createBucket: true });
  await publish(bundle('small', 1000));
  await fails(publish(bundle('small', 1001)));
  await fails(planCancel('small', alice));
  await fails(publish(bundle('other', 1), { key: keyOf('bob') }));
  await (await openRemoteSource(objects[0].url, { fetch })).read(0, 100);

  // An object of two segments needs more read quota, and its upload is cut after the first.
  cutsUpload = (url) => url.includes('complete=true');
  await fails(publish(bundle('large', SEGMENT + 1000)));
  cutsUpload = () => false;
  await publish(bundle('large', SEGMENT + 1000));

  // What a careless client gets: wrong bytes, bytes after the seal, and a part that is sent twice.
  cutsUpload = () => true;
  await fails(publish([bundle('wrong', 10), bundle('twice', SEGMENT + 10)], { readQuota: 0 }));
  cutsUpload = () => false;
  const provider = new Provider(
    new URL(objects[0].url).origin,
    'story',
    createSigner(alice.key).signRequest,
    { fetch },
  );
  await fails(provider.send('wrong', new Uint8Array(5)));
  await provider.send('small', new Uint8Array(5));
  await fails(provider.send('absent', new Uint8Array(5)));
  for (const _ of [1, 2]) {
    await provider.send('twice', seededBytes(SEGMENT, 'twice'), { offset: 0, isLast: false });
    await new Promise((resolve) => setTimeout(resolve, 2000));
  }
  await provider.uploadedSize('twice');
  await provider.progressOf('twice');
  const paid = [...exchanges.values()].find(({ request }) =>
    request.startsWith('POST /cosmos/tx/v1beta1/txs'),
  ).request;
  for (const route of ['txs', 'simulate'])
    await fetch(`${rpc}/cosmos/tx/v1beta1/${route}`, { method: 'POST', body: paid.slice(paid.indexOf('{')) });

  await publish(bundle('wrong', 10), { readQuota: 0 });
  await (await planCancel('twice', alice)).publish();
  await (await planDelete('large', alice)).publish();
  const wallet = {
    key: undefined,
    signer: walletOf('bob'),
    bucket: 'wallet',
    createBucket: true,
    visibility: 'private',
  };
  const secret = await publish(bundle('secret', 1000), wallet);
  await fails(openRemoteSource(secret.objects[0].url, { fetch }).then((source) => source.read(0, 100)));
  return { codes, exchanges: [...exchanges.values()] };
}

async function describe(url, { method = 'GET', body }, response) {
  const { pathname, search } = new URL(url);
  const sent = typeof body === 'string' ? body : body && `${body.length} bytes`;
  const request = [method, pathname + search.replace(/year-month=.*/, 'year-month=…'), sent]
    .filter(Boolean)
    .join(' ');
  const text = await response.text();
  let reply = text.startsWith('<') || text === '' ? text : '(data)';
  if (/^\/(cosmos|greenfield)\//.test(pathname)) reply = JSON.parse(text, withoutBulk);
  return { request, status: response.status, reply };
}

const UNREAD =
  /^(sdk_block|last_commit|version|data|evidence|events|logs|result|tx|global_virtual_group|description|stream_record|extra_info|height|time|current_timestamp|randao_mix|bls_key|.*(block_id|_hash|_fee)|(funding|seal|approval|gc|maintenance|proposer)_address)$/;

/** Leaves out the times, and the large members that no client of ours reads. */
function withoutBulk(key, value) {
  // The node lists the providers in a different order each time.
  if (key === 'sps') return value.toSorted((a, b) => a.id - b.id);
  if (key === 'raw_log' && value.startsWith('[')) return '[]';
  return UNREAD.test(key) ? undefined : value;
}

/** The mock's exchanges that the real servers never had. */
export function findUnreal(mocked, real) {
  const isReal = (ours) => real.some((theirs) => ours.request === theirs.request && agrees(ours, theirs));
  return mocked.filter((exchange) => !isReal(exchange));
}

/** The mock may leave members out, and cut a message short. It collects no rent by the second. */
function agrees(ours, theirs, key = '') {
  if (typeof ours === 'object' && ours !== null)
    return Object.entries(ours).every(([name, value]) => agrees(value, theirs?.[name], name));
  if (key === 'message') return ours !== '' && theirs?.startsWith(ours);
  if (/_balance$/.test(key)) return Math.abs(ours - theirs) < 1e10;
  if (key === 'change_rate') return Math.abs(ours - theirs) < 50;
  if (key === 'reply' && ours.startsWith('<'))
    return ours.match(/<\w+>[^<]+/g).every((part) => theirs.includes(`${part}<`));
  return ours === theirs;
}
