/** The flags of the commands that listen. @module */
import type { ServerOptions } from '@x/primitives/server';
import type { Command } from 'commander';
import { collect, parseInteger } from './options.ts';

export interface ServerFlags {
  readonly port?: number;
  readonly host?: string;
  readonly maxConnections?: number;
  readonly cors?: readonly string[];
  readonly allowHost?: readonly string[];
}

/** @param maxConnections the server's default, for the help. */
export function withServerFlags(command: Command, maxConnections: number): Command {
  return command
    .option('--port <number>', 'the port to listen on (default: any free one)', parseInteger)
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1, this machine only)')
    .option('--allow-host <name>', 'on loopback, answer to localhost and this name; may be repeated', collect)
    .option(
      '--cors <origin>',
      "let this origin's pages use the server, or * for all; may be repeated",
      collect,
    )
    .option(
      '--max-connections <count>',
      `how many may be open; one address gets half (default: ${maxConnections})`,
      parseInteger,
    );
}

export function serverOptions({ port, host, maxConnections, cors, allowHost }: ServerFlags): ServerOptions {
  return { port, host, maxConnections, cors, allowedHosts: allowHost };
}
