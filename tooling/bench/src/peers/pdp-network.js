// The mock chain and providers of @x/pdp, in a process of their own. Uploads are counted and thrown away, so that
// the server costs both sides as little as it can. POST /reset starts a new chain, and gives the bytes received.
import { listen, quickNetwork } from '../../../../packages/pdp/test/support/network.ts';

let received = 0;

function discard(request, response) {
  if (request.url === '/reset') {
    Object.assign(network, quickNetwork(network.url));
    response.end(`${received}`);
    received = 0;
    return true;
  }
  if (request.method !== 'PUT') return false;
  const [, provider, cid] = /^\/p(\d)\/.*\/(\w+)$/.exec(request.url) ?? [];
  request.on('data', (chunk) => {
    received += chunk.length;
  });
  request.on('end', () => {
    network.providers.get(Number(provider))?.pieces.set(cid, new Uint8Array());
    response.writeHead(204).end();
  });
  return true;
}

const network = await listen(quickNetwork, discard);
process.on('disconnect', () => process.exit()).send(network.url);
