// The tests' mock of Greenfield, with a provider that only counts what it is sent. The argument is an account to fund.
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { MockNetwork } from '../../../../packages/greenfield/test/support/mock-network.ts';

const network = new MockNetwork({ [process.argv[2]]: 10n ** 20n });
network.chain.chainId = 'greenfield_1017-1';
const received = new Map();

async function discard(request, { pathname }) {
  for await (const chunk of request) received.set(pathname, (received.get(pathname) ?? 0) + chunk.length);
  const object = network.chain.state.objects[pathname.slice(1)];
  if (object?.size === received.get(pathname)) network.chain.seal(object);
  return new Response();
}

const server = createServer(async (request, response) => {
  const { method, headers } = request;
  const url = new URL(request.url, `http://${headers.host}`);
  const isUpload = method === 'PUT' || url.searchParams.has('offset');
  const body = method === 'POST' && !isUpload ? await buffer(request) : null;
  const reply = await (isUpload ? discard(request, url) : network.fetch(url, { method, headers, body }));
  response.writeHead(reply.status).end(await reply.text());
});
server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('disconnect', () => process.exit());
