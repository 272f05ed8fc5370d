/** Gives a player a URL whose ranges the page answers itself, through public/media-relay.js. @module */
import type { MediaReply } from '../jobs/preview.ts';

/** The URL works until `signal` is aborted. It is random, so it would tell a server nothing if it reached one. */
export async function createMediaUrl(
  read: (range: string | null) => Promise<MediaReply>,
  signal: AbortSignal,
): Promise<string> {
  if (!('serviceWorker' in navigator))
    throw new Error(
      'playing needs a service worker, which this browser does not allow here; save the file instead',
    );
  await startRelay();
  const url = new URL(`media/${crypto.randomUUID()}`, location.href).href;

  async function answer({ data, ports }: MessageEvent<{ url: string; range: string | null }>): Promise<void> {
    if (data.url === url) ports[0]?.postMessage(await read(data.range).catch(() => null));
  }

  navigator.serviceWorker.addEventListener('message', answer, { signal });
  navigator.serviceWorker.startMessages();
  return url;
}

async function startRelay(): Promise<void> {
  const { serviceWorker } = navigator;
  await serviceWorker.register('./media-relay.js');
  const { active } = await serviceWorker.ready;
  if (serviceWorker.controller !== null) return;
  await new Promise((resolve) => {
    serviceWorker.addEventListener('controllerchange', resolve, { once: true });
    active?.postMessage('claim');
  });
}
