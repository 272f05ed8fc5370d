import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { rangeHandler, serve } from '@x/testing';
import { onTestFinished } from 'vitest';
import { serveStore } from '../../src/adapters/node/index.ts';

/** Runs our own server until the test ends, and returns its URL. */
export async function startServer(replica, options?) {
  const server = await serveStore(replica, options);
  onTestFinished(() => server.close());
  return server.url;
}

/**
 * Serves a directory as nginx does, or with `ranges: false` as Python's http.server does.
 * `tamper(file, bytes)` may return other bytes to send.
 */
export function staticHost(directory, { ranges = true, missing = 404, tamper = (_, bytes) => bytes } = {}) {
  return serve((request, response, body) => {
    if (request.method !== 'GET') return response.writeHead(ranges ? 405 : 501).end('<html>No</html>');
    const file = basename(new URL(request.url, 'http://localhost').pathname);
    if (!existsSync(join(directory, file))) return response.writeHead(missing).end('<html>No</html>');
    if (!ranges) delete request.headers.range;
    return rangeHandler(tamper(file, readFileSync(join(directory, file))))(request, response, body);
  });
}
