/** A chain and four providers behind one URL: the node at /rpc, and the providers at /p1 to /p4. @module */
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { CONTRACTS, clientOf, KEY, PAYER, PROVIDER_IDS } from './evm.ts';
import { MockChain } from './mock-chain.ts';
import { MockProvider } from './provider.ts';

/** Nothing listens here. Clients get `fetch` too. */
export const NOWHERE = 'http://127.0.0.1:1';

export class Network {
  /** Is asked first about each call to the node, and may answer in its place. */
  intercept = () => undefined;

  /** @param node has `answer(method, params)`. */
  constructor(url = NOWHERE, node = new MockChain(url)) {
    this.url = url;
    this.node = node;
    this.chain = clientOf(node.answer);
    this.providers = new Map(PROVIDER_IDS.map((id) => [id, new MockProvider(id, this.chain)]));
  }

  /** The options of a client that talks to this network without sockets. */
  get options() {
    return { rpc: `${this.url}/rpc`, fetch: (url, init) => this.answer(new Request(url, init)), retries: 1 };
  }

  get paying() {
    return { ...this.options, key: KEY, wait: 20_000 };
  }

  async answer(request) {
    const { pathname, search } = new URL(request.url);
    const [, id, path] = /^\/p(\d)(\/.*)$/.exec(pathname + search) ?? [];
    if (id !== undefined) return this.providers.get(Number(id)).answer(request, path);
    const { method, params } = await request.json();
    const reply = (await this.intercept(method, params)) ?? (await this.node.answer(method, params));
    return Response.json({ jsonrpc: '2.0', id: 1, ...reply });
  }

  /** The payer's money, as the contracts have it. */
  async money() {
    const { token, payments, warmStorage } = CONTRACTS;
    const { read } = this.chain;
    const [wallet] = await read(token, 'balanceOf(address)', 'uint256', PAYER);
    const [[funds, lockup, rate, settledAt]] = await read(
      payments,
      'accounts(address,address)',
      'uint256[4]',
      token,
      PAYER,
    );
    const signature = 'operatorApprovals(address,address,address)';
    const [[, rateAllowance, lockupAllowance, , locked]] = await read(
      payments,
      signature,
      'uint256[6]',
      token,
      PAYER,
      warmStorage,
    );
    const fundedUntil = rate === 0n ? undefined : Number(settledAt + (funds - lockup) / rate);
    return { wallet, funds, rate, locked, fundedUntil, rateAllowance, lockupAllowance };
  }

  get uploadCount() {
    return [...this.providers.values()].reduce((sum, { uploadCount }) => sum + uploadCount, 0);
  }
}

/**
 * Serves a network on loopback.
 * @param start is given its URL.
 * @param handle may answer a request itself, and then returns true.
 */
export async function listen(start = quickNetwork, handle = () => false) {
  const server = createServer(async (incoming, outgoing) => {
    if (handle(incoming, outgoing)) return;
    const { method, headers } = incoming;
    for (const what of ['allow-origin', 'allow-headers', 'allow-methods', 'expose-headers'])
      outgoing.setHeader(`access-control-${what}`, '*');
    if (method === 'OPTIONS') return void outgoing.end();
    const body = ['GET', 'HEAD'].includes(method) ? null : Readable.toWeb(incoming);
    try {
      const reply = await network.answer(
        new Request(network.url + incoming.url, { method, headers, body, duplex: 'half' }),
      );
      outgoing.writeHead(reply.status, Object.fromEntries(reply.headers));
      outgoing.end(Buffer.from(await reply.arrayBuffer()));
    } catch {
      outgoing.destroy();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const network = await start(`http://127.0.0.1:${server.address().port}`);
  return Object.assign(network, { close: () => server.close().closeAllConnections() });
}

/** A network whose providers know of everything at once, so that no test waits for them. */
export function quickNetwork(url = NOWHERE) {
  const network = new Network(url);
  for (const provider of network.providers.values()) provider.isSlow = false;
  return network;
}
