/** Runs a page in headless Chromium. It does not import vitest, so that the benchmarks can use it too. @module */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';

const ERROR_REPORTER = `
  const report = (error) => fetch('/report', { method: 'POST', body: JSON.stringify({ error: String(error) }) });
  onerror = report;
  onunhandledrejection = (event) => report(event.reason);`;

const FLAGS = [
  ...[
    '--headless',
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-sync',
    '--no-proxy-server',
  ],
  ...['--disable-background-networking', '--disable-component-update'],
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/**
 * Serves a page that runs `script` as a module, and returns the first JSON that it posts to `/report`.
 * An uncaught error arrives as `{ error }`. The variable CHROMIUM names the browser.
 * @param policy the page's Content Security Policy.
 */
export async function reportFromChromium(script: string | Uint8Array, policy?: string): Promise<unknown> {
  const files: Record<string, string | Uint8Array> = {
    '/': '<!doctype html><script src="/errors.js"></script><script type="module" src="/main.js"></script>',
    '/errors.js': `{${ERROR_REPORTER}}`,
    '/main.js': script,
  };
  const server = createServer(async (request, response) => {
    const { url = '' } = request;
    if (url === '/report') server.emit('report', await json(request));
    response.setHeader('content-type', url.endsWith('.js') ? 'text/javascript' : 'text/html');
    if (policy !== undefined) response.setHeader('content-security-policy', policy);
    response.end(files[url]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const profile = mkdtempSync(join(tmpdir(), 'stowage-chromium-'));
  const browser = spawn(process.env.CHROMIUM ?? 'chromium', [...FLAGS, `--user-data-dir=${profile}`, url], {
    stdio: 'ignore',
    // In a process group of its own, so that its helpers can be ended with it.
    detached: true,
  });
  const ended = once(browser, 'exit').then(([status]) => {
    throw new Error(`Chromium ended with status ${status}`);
  });
  try {
    return (await Promise.race([once(server, 'report'), ended]))[0];
  } finally {
    if (browser.pid !== undefined && browser.exitCode === null) process.kill(-browser.pid, 'SIGKILL');
    await ended.catch(() => {});
    server.close().closeAllConnections();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}
