/** Which clients a server answers, and how much each may ask of it. @module */
import type { Server, Socket } from 'node:net';

const LOOPBACK = /^((::ffff:)?127(\.\d+){3}|::1|\[::1\]|(.+\.)?localhost)$/;

export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

/**
 * A web page can point its own domain at 127.0.0.1, and so read from a server that only this machine should reach.
 * Its requests still name that domain as their Host.
 */
export function isAllowedHost(header: string, allowed: readonly string[]): boolean {
  const host = header.toLowerCase().replace(/:\d*$/, '');
  return isLoopback(host) || allowed.some((name) => name === '*' || name.toLowerCase() === host);
}

/** One IPv6 client commonly has a whole /64 network, so all of it counts as one address. */
export function clientOf({ remoteAddress = '' }: Pick<Socket, 'remoteAddress'>): string {
  if (remoteAddress.includes('.')) return remoteAddress;
  const [before = [], after = []] = remoteAddress.split('::').map((part) => part.match(/[^:]+/g) ?? []);
  const zeros = new Array<string>(8 - before.length - after.length).fill('0');
  return [...before, ...zeros, ...after].slice(0, 4).join(':');
}

/** Closes at once each connection beyond `maxConnections`, or beyond half of that from one address. */
export function limitConnections(server: Server, maxConnections: number): void {
  const counts = new Map<string, number>();
  server.maxConnections = maxConnections;
  server.on('connection', (socket) => {
    const client = clientOf(socket);
    const count = counts.get(client) ?? 0;
    if (count >= maxConnections / 2) return void socket.destroy();
    counts.set(client, count + 1);
    socket.once('close', () => {
      const left = (counts.get(client) as number) - 1;
      if (left === 0) counts.delete(client);
      else counts.set(client, left);
    });
  });
}

/** Counts requests in windows of one second, so that it remembers no address for longer. */
export function rateLimiter(maxRate: number): (socket: Socket) => boolean {
  const counts = new Map<string, number>();
  let windowStart = Number.NEGATIVE_INFINITY;
  return (socket) => {
    if (performance.now() - windowStart >= 1000) {
      counts.clear();
      windowStart = performance.now();
    }
    const client = clientOf(socket);
    const count = (counts.get(client) ?? 0) + 1;
    counts.set(client, count);
    return count <= maxRate;
  };
}
