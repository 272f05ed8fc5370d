/**
 * A service worker that passes a player's range requests to the page that made them, which reads the ranges out of a
 * container. It holds no state, and answers only players, so that a stored file can never be loaded as a document.
 */
const PREFIX = new URL('media/', location.href).href;

addEventListener('install', () => skipWaiting());
// A page is not under a service worker's control on its first visit, nor after a forced reload.
addEventListener('message', (event) => event.waitUntil(clients.claim()));
addEventListener('fetch', (event) => {
  const { url, destination } = event.request;
  if (url.startsWith(PREFIX) && ['video', 'audio'].includes(destination)) event.respondWith(askPage(event));
});

async function askPage({ clientId, request }) {
  const page = await clients.get(clientId);
  const { port1, port2 } = new MessageChannel();
  page.postMessage({ url: request.url, range: request.headers.get('range') }, [port2]);
  const { data } = await new Promise((resolve) => {
    port1.onmessage = resolve;
  });
  port1.close();
  return data === null ? Response.error() : new Response(data.body, data);
}
