import { serve } from '@x/testing';
import { createRpcClient } from '../../src/adapters/rpc/index.ts';

export const post = async (url, body) =>
  (await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json();
export const rpc = (url, method, ...params) =>
  post(url, JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }));

/** A client whose requests `answer` handles. Returning nothing drops the connection, and a number is an HTTP status. */
export async function answeredBy(answer, options = {}) {
  const proxy = await serve(async (incoming, response, body) => {
    const reply = await answer(JSON.parse(body), body);
    if (reply === undefined) incoming.socket.destroy();
    else if (typeof reply === 'number') response.writeHead(reply).end();
    else response.end(JSON.stringify(reply));
  });
  return createRpcClient(proxy.url, { pollInterval: 1, ...options });
}

/** A client whose replies from `url` pass through `edit`. */
export function through(url, edit, options = {}) {
  return answeredBy(async (request, body) => edit(request, await post(url, body)), options);
}

export const replacing =
  (name, change) =>
  ({ method }, reply) =>
    method === name ? { result: change(reply.result) } : reply;
