/** Starts the servers that are measured, each as a process of its own. @module */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { PROBE, STOWAGE } from '../memory.ts';
import { execute } from '../piece/processes.ts';

export interface Server<Result = unknown> {
  /** Of the top folder, without a final slash. */
  readonly url: string;
  stop(): Promise<Result>;
}

/** Its `stop` returns the peak of its resident memory, in bytes. */
export async function startStowage(source: string): Promise<Server<number>> {
  const child = spawn(process.execPath, ['--import', PROBE, STOWAGE, 'serve', source], {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  const peak = text(child.stdio[3] as Readable);
  const url = await findInOutput(child, /^(http:.*)$/);
  return { url, stop: () => stop(child).then(async () => Number(await peak)) };
}

/** The variable KUBO names the program. */
const KUBO = process.env.KUBO ?? 'ipfs';

export function kuboVersion(): string | undefined {
  const { stdout } = spawnSync(KUBO, ['version'], { encoding: 'utf8' });
  return /^ipfs version (\S+)/.exec(stdout ?? '')?.[1];
}

function kuboEnv(repository: string): NodeJS.ProcessEnv {
  return { IPFS_PATH: repository, IPFS_TELEMETRY: 'off', DO_NOT_TRACK: '1' };
}

/** Makes a repository, and returns a function that runs Kubo on it offline. The profile `test` listens only on loopback. */
export function createKubo(repository: string): (args: readonly string[]) => string {
  execute(KUBO, ['init', '--profile', 'test,autoconf-off'], kuboEnv(repository));
  return (args) => execute(KUBO, ['--offline', ...args], kuboEnv(repository)).trim();
}

/** Adds a folder to a new repository, and serves it offline. */
export async function startKubo(folder: string, repository: string): Promise<Server> {
  const root = createKubo(repository)(['add', '-r', '-Q', '--cid-version=1', folder]);
  const child = spawn(KUBO, ['daemon', '--offline'], {
    env: { ...process.env, ...kuboEnv(repository) },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const port = await findInOutput(child, /^Gateway server listening on \/ip4\/127\.0\.0\.1\/tcp\/(\d+)/);
  return { url: `http://127.0.0.1:${port}/ipfs/${root}`, stop: () => stop(child) };
}

async function findInOutput(child: ChildProcess, pattern: RegExp): Promise<string> {
  process.once('exit', () => child.kill());
  for await (const line of createInterface(child.stdout as Readable)) {
    const found = pattern.exec(line)?.[1];
    if (found !== undefined) return found;
  }
  throw new Error(`${child.spawnargs.join(' ')} ended before it listened`);
}

function stop(child: ChildProcess): Promise<unknown> {
  child.kill();
  return once(child, 'exit');
}
