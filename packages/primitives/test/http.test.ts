import { coded, NETWORK_FAULTS, rangeHandler, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createRpcCaller, openHttpSource, retryTemporary, sendRequest } from '../src/http/index.ts';
import { readRange } from '../src/index.ts';

/** Answers with each handler in turn, and then with the last one. */
function inTurn(...handlers) {
  return (...request) => (handlers.length > 1 ? handlers.shift() : handlers[0])(...request);
}
const fault = (name: string) => NETWORK_FAULTS.find(([known]) => known === name)[1];
const replyWith =
  (body, status = 200) =>
  (_, response) =>
    response.writeHead(status).end(JSON.stringify(body));

describe('JSON-RPC', () => {
  test.each([
    ['a stall before the headers', 'TIMEOUT'],
    ['a stall in the body', 'TIMEOUT'],
    ['a dropped connection', 'NETWORK_ERROR'],
    ['a cut reply', 'NETWORK_ERROR'],
    ['an endless reply', 'REPLY_TOO_LARGE'],
    ['an HTML error page', 'HTTP_ERROR'],
    ['an HTML page with status 200', 'BAD_REPLY'],
    ['429', 'HTTP_ERROR'],
    ['wrong bytes', 'BAD_REPLY'],
  ])('%s is %s', async (name, code) => {
    const { url } = await serve(fault(name));
    const timeout = code === 'TIMEOUT' ? 100 : undefined;
    const call = createRpcCaller(`${url}/secret-path`, { timeout, retries: 0, maxReplySize: 2 ** 20 });
    await expect(call('ping')).rejects.toThrow(coded(code, /^(?!.*secret-path)/));
  });

  test('a safe call is repeated after a drop and a 429; an unsafe one is sent once', async () => {
    const flaky = () => serve(inTurn(fault('a dropped connection'), fault('429'), replyWith({ result: 7 })));
    expect((await createRpcCaller((await flaky()).url)('read')).integer()).toBe(7);
    const server = await flaky();
    await expect(createRpcCaller(server.url)('pay', [], { repeatable: false })).rejects.toThrow(
      coded('NETWORK_ERROR'),
    );
    expect(server.requests).toHaveLength(1);
  });

  test.each([200, 500])('the node’s own error counts under HTTP %d', async (status) => {
    const { url } = await serve(replyWith({ error: { code: -32601, message: 'no \x1b[31mmethod' } }, status));
    const error = await createRpcCaller(url)('ping').catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'RPC_ERROR', details: { rpcCode: -32601 } });
    expect(error.message).toContain('no \\u001b[31mmethod');
  });
});

describe('temporary failures', () => {
  test.each([
    [408, 2],
    [500, 2],
    [520, 2],
    [400, 1],
    [404, 1],
    [501, 1],
  ])('after HTTP %d a read has been sent %d times', async (status, count) => {
    const server = await serve(inTurn(replyWith('', status), replyWith('')));
    await sendRequest(server.url, {});
    expect(server.requests).toHaveLength(count);
  });

  test('retryTemporary outlasts a stall, a drop and an internal error', async () => {
    const internal = replyWith({ error: { code: -32603, message: 'Internal error' } });
    const faults = [fault('a stall before the headers'), fault('a dropped connection'), internal];
    const { url } = await serve(inTurn(...faults, replyWith({ result: 7 })));
    const call = createRpcCaller(url, { retries: 0, timeout: 200 });
    expect((await retryTemporary(() => call('read'), { timeout: 60_000 })).integer()).toBe(7);
  });

  test('retryTemporary throws a refusal at once, and a temporary failure when the time is up', async () => {
    const refusing = await serve(replyWith({ error: { code: -32602, message: 'Invalid params' } }));
    const refused = retryTemporary(() => createRpcCaller(refusing.url)('read'), { timeout: 60_000 });
    await expect(refused).rejects.toThrow(coded('RPC_ERROR'));
    expect(refusing.requests).toHaveLength(1);

    const call = createRpcCaller((await serve(replyWith('', 520))).url, { retries: 0 });
    await expect(retryTemporary(() => call('read'), { timeout: 50 })).rejects.toThrow(coded('HTTP_ERROR'));
  });
});

describe('requests', () => {
  test('a reply that trickles in for ever times out', async () => {
    const { url } = await serve((_, response) => {
      const timer = setInterval(() => response.write(' '), 10);
      response.on('close', () => clearInterval(timer));
    });
    await expect(sendRequest(url, {}, { timeout: 200 })).rejects.toThrow(coded('TIMEOUT'));
  });

  test('a signal ends a stall', async () => {
    const { url } = await serve(() => {});
    await expect(sendRequest(url, { signal: AbortSignal.timeout(20) })).rejects.toThrow(coded('ABORTED'));
  });

  test('a login in the URL becomes a header', async () => {
    const server = await serve(replyWith({}));
    await sendRequest(server.url.replace('//', '//x:p%40ss@'), {});
    expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa('x:p@ss')}`);
  });

  test('a POST is not sent on to where it is redirected', async () => {
    const server = await serve((_, response) => response.writeHead(307, { location: '/other' }).end());
    expect((await sendRequest(server.url, { method: 'POST', body: 'secret' })).status).toBe(307);
    expect(server.requests).toHaveLength(1);
  });

  test('refuses other schemes and a header with a line break, without quoting them', async () => {
    const { url } = await serve(replyWith({}));
    const refusal = coded('INVALID_ARGUMENT', /^(?!.*secret)/);
    await expect(sendRequest('data:,secret', {})).rejects.toThrow(refusal);
    await expect(sendRequest(url, { headers: { a: 'secret\r\nb: c' } })).rejects.toThrow(refusal);
  });
});

describe('a source over ranges', () => {
  const bytes = seededBytes(5000);
  const readFrom = async (handler, options?) =>
    readRange(await openHttpSource((await serve(handler)).url, options), 100, 900);
  const partial = (range, body) => (_, response) =>
    response.writeHead(206, { 'content-range': range }).end(body);
  const whole = (_, response) => response.end(bytes);

  test('asks for the length, then once for each read', async () => {
    const server = await serve(rangeHandler(bytes));
    const source = await openHttpSource(server.url);
    expect([source.size, await readRange(source, 100, 900)]).toEqual([5000, bytes.slice(100, 1000)]);
    expect(server.requests.map(({ headers }) => headers.range)).toEqual(['bytes=0-0', 'bytes=100-999']);
  });

  test('an empty file has no range to give', async () => {
    expect((await openHttpSource((await serve(rangeHandler(new Uint8Array(0)))).url)).size).toBe(0);
  });

  test('resumes a dropped transfer', async () => {
    const drop = (_, response) =>
      response
        .writeHead(206, { 'content-range': 'bytes 100-999/5000', 'content-length': 900 })
        .write(bytes.subarray(100, 400), () => response.socket.end());
    expect(await readFrom(inTurn(drop, rangeHandler(bytes)), { size: 5000 })).toEqual(bytes.slice(100, 1000));
  });

  test('skips through a whole file, or refuses to', async () => {
    expect(await readFrom(whole)).toEqual(bytes.slice(100, 1000));
    await expect(readFrom(whole, { ignoredRange: 'refuse' })).rejects.toThrow(coded('BAD_REPLY'));
  });

  test.each([
    ['another range', partial('bytes 0-899/5000', bytes.subarray(0, 900)), 'BAD_REPLY'],
    ['a file of another length', partial('bytes 100-999/6000', bytes.subarray(100, 1000)), 'BAD_REPLY'],
    ['too many bytes', partial('bytes 100-999/5000', bytes), 'BAD_REPLY'],
    ['too few bytes', partial('bytes 100-999/5000', bytes.subarray(100, 200)), 'SHORT_READ'],
    ['404', replyWith('', 404), 'HTTP_ERROR'],
  ])('refuses %s', async (_, handler, code) => {
    await expect(readFrom(handler, { size: 5000 })).rejects.toThrow(coded(code));
  });
});
