/** Scratch directories and child processes. @module */
import { type ChildProcess, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const WORKSPACE: string = fileURLToPath(new URL('../../..', import.meta.url));
export const STOWAGE_BIN: string = join(WORKSPACE, 'packages/cli/bin/stowage.js');

/** A directory holding `files`, removed when the current test ends. */
export function scratchDirectory(files: Record<string, string | Uint8Array> = {}): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'stowage-test-')));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return directory;
}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  readonly stdin?: string | Uint8Array;
  /** Caps every file at this many 512-byte blocks: writes then fail as on a full disk. POSIX only. */
  readonly fileBlocks?: number;
  readonly onSpawn?: (child: ChildProcess) => void;
  /** Is called while the command is held still, just after it has opened its first unfinished output. */
  readonly onOutput?: (child: ChildProcess) => void;
}

export interface RunResult {
  readonly status: number | null;
  readonly signal: string | null;
  readonly stdout: string;
  readonly stdoutBytes: Uint8Array;
  readonly stderr: string;
  /** Stdout, parsed on access. */
  readonly json: unknown;
}

/** Asynchronous, so that a server in the test's own process can answer. */
export function run(command: string, args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  const { cwd, onOutput } = options;
  const preload = onOutput && { NODE_OPTIONS: `--import ${new URL('hold-at-output.mjs', import.meta.url)}` };
  const env = { ...process.env, STOWAGE_KEY: undefined, ...preload, ...options.env };
  const settings = { cwd, env, stdio: Array<'pipe'>(onOutput ? 4 : 3).fill('pipe') };
  const child =
    options.fileBlocks === undefined
      ? spawn(command, args, settings)
      : spawn('sh', ['-c', `ulimit -f ${options.fileBlocks}; exec "$0" "$@"`, command, ...args], settings);
  const [out, err]: [Buffer[], Buffer[]] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {}).end(options.stdin);
  options.onSpawn?.(child);
  const control = child.stdio[3] as Duplex | undefined;
  control?.on('error', () => {});
  control?.once('data', () => {
    onOutput?.(child);
    control.write('.');
  });
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => {
      const stdout = Buffer.concat(out);
      const result = {
        status,
        signal,
        stdout: stdout.toString(),
        stdoutBytes: new Uint8Array(stdout),
        stderr: Buffer.concat(err).toString(),
      };
      resolve(Object.defineProperty(result, 'json', { get: () => JSON.parse(result.stdout) }) as RunResult);
    });
  });
}

/** Runs the built command. */
export function stowage(args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  return run(process.execPath, [STOWAGE_BIN, ...args], options);
}

/**
 * A CommonJS script that prints "started" on stderr when a worker thread answers, and keeps the process alive until
 * then. A worker that cannot start would otherwise go unnoticed, because the main thread does its work.
 */
export const WATCH_WORKERS = `
  const threads = require('node:worker_threads');
  threads.Worker = class extends threads.Worker {
    constructor(script, options) {
      super(script, options);
      const alive = setInterval(() => {}, 1000);
      this.once('message', () => (console.error('started'), clearInterval(alive)));
      this.once('error', (error) => (console.error(error), clearInterval(alive)));
    }
  };`;
