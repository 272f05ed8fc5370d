import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { coded } from '@x/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clientOf } from '../src/server/clients.ts';
import { serveHandler } from '../src/server/index.ts';

const hello = async () => new Response('hello');

async function start(options, handle = hello) {
  const server = await serveHandler(handle, options);
  onTestFinished(server.close);
  return new URL(server.url);
}

/** Unlike `fetch`, this can choose its Host and its own address. Returns the status, or the error's code. */
function ask({ port }, options = {}) {
  return new Promise((resolve) => {
    request({ host: '127.0.0.1', port, agent: false, ...options }, (response) =>
      resolve(response.resume().statusCode),
    )
      .on('error', ({ code }) => resolve(code))
      .end();
  });
}

async function dial({ port }) {
  const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket;
}

test('listens on loopback, and answers there only to loopback names and the allowed ones', async () => {
  const url = await start({ allowedHosts: ['Files.example'] });
  expect(url.hostname).toBe('127.0.0.1');
  for (const host of [
    'localhost',
    'LOCALHOST:80',
    'a.localhost',
    '127.0.0.1:1',
    '[::1]:1',
    'files.example:443',
  ])
    expect(await ask(url, { headers: { host } }), host).toBe(200);
  for (const host of ['a.example', '127.0.0.1.a.example', 'localhost.a.example', 'notlocalhost', '0.0.0.0'])
    expect(await ask(url, { headers: { host } }), host).toBe(403);
  expect(await ask(await start({ allowedHosts: ['*'] }), { headers: { host: 'a.example' } })).toBe(200);
});

// Only Linux has all of 127.0.0.0/8 without setting it up.
test.runIf(process.platform === 'linux')('one address gets half of the connections', async () => {
  const url = await start({ maxConnections: 4 });
  const held = [await dial(url), await dial(url)];
  expect([await ask(url), await ask(url, { localAddress: '127.0.0.2' })]).toEqual(['ECONNRESET', 200]);
  held[0].destroy();
  await vi.waitFor(async () => expect(await ask(url)).toBe(200), { timeout: 20_000 });
});

test.each([
  ['2001:db8::1', '2001:db8:0:0:ffff:1:2:3', true],
  ['2001:db8::1', '2001:db8:0:1::1', false],
  ['2001::1:2:3:4:5', '2001::2:2:3:4:5', false],
  ['::ffff:192.0.2.1', '::ffff:192.0.2.2', false],
])('%s and %s are one client: %s', (a, b, isSame) => {
  expect(clientOf({ remoteAddress: a }) === clientOf({ remoteAddress: b })).toBe(isSame);
});

test('CORS is off by default, and then lets in only the origins that were named', async () => {
  const origin = 'https://app.example';
  const allowed = async (url, init) => (await fetch(url, init)).headers.get('access-control-allow-origin');
  expect(await allowed(await start(), { headers: { origin } })).toBe(null);
  const url = await start({ cors: ['https://APP.example:443/'] });
  expect(await allowed(url, { headers: { origin } })).toBe(origin);
  const other = await fetch(url, { headers: { origin: `${origin}.org` } });
  expect([other.headers.get('access-control-allow-origin'), other.headers.get('vary')]).toEqual([
    null,
    'origin',
  ]);
  const headers = {
    origin,
    'access-control-request-method': 'POST',
    'access-control-request-headers': 'range',
  };
  const preflight = await fetch(url, { method: 'OPTIONS', headers });
  expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([204, 'range']);
  for (const cors of ['app.example', 'null', `${origin}/page`, 'https://*.example'])
    await expect(start({ cors })).rejects.toThrow(coded('INVALID_ARGUMENT'));
});

test('a handler that throws gives 500, and one whose client hangs up is told so', async () => {
  const onError = vi.fn();
  const signals = [];
  const url = await start({ onError }, async (request) => {
    if (request.url.endsWith('/slow')) {
      signals.push(request);
      await once(request.signal, 'abort');
    }
    throw new Error('no');
  });
  const socket = await dial(url);
  socket.write('GET /slow HTTP/1.1\r\nHost: localhost\r\n\r\n');
  await vi.waitFor(() => expect(signals).toHaveLength(1), { timeout: 20_000 });
  socket.destroy();
  await once(signals[0].signal, 'abort');
  expect([await ask(url), onError.mock.calls.length]).toEqual([500, 1]);
});

test('a client that pipelines without end is disconnected', async () => {
  const socket = await dial(await start({}, () => new Promise(() => {})));
  socket.resume().write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(100));
  await new Promise((resolve) => socket.on('close', resolve));
  expect(socket.bytesRead).toBe(0);
});
