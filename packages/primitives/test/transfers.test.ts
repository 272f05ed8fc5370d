import { coded, NETWORK_FAULTS, seededBytes, serve } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createRetrier, openHttpSource, sendRequest } from '../src/http/index.ts';
import { collectBytes, readRange, StowageError, sleep, streamRange } from '../src/index.ts';

describe('the retry policy of a client', () => {
  async function countTries(retrier, code, options) {
    let tries = 0;
    const details = { status: 503, retryAfter: 0 };
    await expect(
      retrier(async () => Promise.reject(new StowageError(code, `try ${++tries}`, { details })), options),
    ).rejects.toThrow(coded(code));
    return tries;
  }

  test.each([0, 1, 5])('sends a request at most retries + 1 times: %d', async (retries) => {
    for (const code of ['HTTP_ERROR', 'TIMEOUT', 'NETWORK_ERROR']) {
      expect(await countTries(createRetrier({ retries, timeout: 60_000 }), code)).toBe(retries + 1);
    }
  });

  test('waits out an outage only of a server that has answered', async () => {
    const retrier = createRetrier({ timeout: 60_000 });
    expect(await countTries(retrier, 'NETWORK_ERROR')).toBe(4);
    expect(await countTries(retrier, 'BAD_REPLY')).toBe(1);
    await retrier(async () => {});
    let failures = 9;
    const details = { retryAfter: 0 };
    await retrier(
      async () => failures-- > 0 && Promise.reject(new StowageError('NETWORK_ERROR', 'down', { details })),
    );
    expect(await countTries(retrier, 'TIMEOUT', { timeout: 0 })).toBe(1);
  });
});

describe('a server that ignores ranges', () => {
  const bytes = seededBytes(300_000);
  const whole = (_, response) => response.writeHead(200, { 'content-length': bytes.length }).end(bytes);

  test.each([undefined, bytes.length])(
    'is asked twice, however many reads follow (size: %s)',
    async (size) => {
      const { url, requests } = await serve(whole);
      const source = await openHttpSource(url, { size });
      await readRange(source, 0, 1);
      const offsets = [290_000, 5, 100_000, 7, 200_000];
      const parts = await Promise.all(offsets.map((offset) => readRange(source, offset, 99)));
      expect(parts).toEqual(offsets.map((offset) => bytes.slice(offset, offset + 99)));
      expect(await collectBytes(streamRange(source, 0, bytes.length))).toEqual(bytes);
      expect(requests).toHaveLength(2);
    },
  );

  test('is refused past the limit, or if the file has changed', async () => {
    const limited = await openHttpSource((await serve(whole)).url, { maxDownloadSize: 1000 });
    await expect(readRange(limited, 5, 5)).rejects.toThrow(coded('LIMIT_EXCEEDED'));
    const replies = [whole, new Map(NETWORK_FAULTS).get('wrong bytes')];
    const changing = await openHttpSource((await serve((...request) => replies.shift()(...request))).url);
    await expect(readRange(changing, 5, 5)).rejects.toThrow(coded('BAD_REPLY'));
  });
});

describe('an upload', () => {
  const echoLength = (_, response, body) => response.end(String(body.length));

  test('may take longer than the time-out while it makes progress', async () => {
    async function* slowly() {
      for (let i = 0; i < 2; i++) yield await sleep(450).then(() => new Uint8Array(1000));
    }
    const reply = await sendRequest(
      (await serve(echoLength)).url,
      { method: 'PUT', body: slowly() },
      { timeout: 400 },
    );
    expect(String(Buffer.from(reply.body))).toBe('2000');
  });

  test('times out if no reply follows, and reports the failure of its own source', async () => {
    async function* body(error) {
      yield new Uint8Array(5);
      if (error) throw error;
    }
    const { url } = await serve(() => {});
    await expect(sendRequest(url, { method: 'PUT', body: body() }, { timeout: 50 })).rejects.toThrow(
      coded('TIMEOUT'),
    );
    const changed = new StowageError('SOURCE_CHANGED', 'changed');
    await expect(sendRequest(url, { method: 'PUT', body: body(changed) })).rejects.toThrow(
      coded('SOURCE_CHANGED'),
    );
  });

  test("is not ended by Node's own time limit, and still goes through the program's dispatcher", async () => {
    const { url } = await serve((_, response) => sleep(1200).then(() => response.end('late')));
    await fetch((await serve(echoLength)).url);
    // Node's limit is 300 s. This dispatcher has a shorter one, which its timers round up to a second.
    const symbol = Symbol.for('undici.globalDispatcher.1');
    const usual = globalThis[symbol];
    globalThis[symbol] = new usual.constructor({ headersTimeout: 1 });
    onTestFinished(() => {
      globalThis[symbol] = usual;
    });
    let connections = 0;
    globalThis[symbol].on('connect', () => connections++);
    const reply = await sendRequest(url, { method: 'POST', body: new Uint8Array(9) });
    expect([reply.status, connections]).toEqual([200, 1]);
  });
});

test('a streamed body is sent only once, because a repeat would send what is left of it', async () => {
  const bodies = [];
  async function fetch(_, { body }) {
    bodies.push(await new Response(body).text());
    return new Response(null, { status: bodies.length === 1 ? 503 : 200 });
  }
  async function* body() {
    yield Buffer.from('hello');
  }
  const request = { method: 'PUT', body: body(), repeatable: true };
  const { status } = await sendRequest('http://127.0.0.1', request, { fetch });
  expect([status, bodies]).toEqual([503, ['hello']]);
});
