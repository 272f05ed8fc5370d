import { stowage as stowageProcess } from '@x/testing';
import { vi } from 'vitest';
import { runCommand } from '../../src/main.ts';

let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs the command in this process, which is many times quicker than starting it. It gets a process of its own
 * if the test asks for `ownProcess`, or needs stdin, signals, a full disk or Node's options. In this process a
 * key file is read only once, so do not change one between runs.
 */
export function stowage(args, options = {}) {
  const { cwd = process.cwd(), env = {}, ownProcess, stdin, fileBlocks, onSpawn, onOutput } = options;
  if (ownProcess || (stdin ?? fileBlocks ?? onSpawn ?? onOutput ?? env.NODE_OPTIONS) !== undefined)
    return stowageProcess(args, options);
  // The working directory and the output streams are global, so commands take turns.
  const result = queue.then(() => runHere(args, cwd, env));
  queue = result.catch(() => {});
  return result;
}

async function runHere(args, cwd, env) {
  const [stdout, stderr] = [capture(process.stdout), capture(process.stderr)];
  const previous = process.cwd();
  for (const [name, value] of Object.entries({ STOWAGE_KEY: undefined, ...env })) vi.stubEnv(name, value);
  process.chdir(cwd);
  await runCommand(args);
  process.chdir(previous);
  vi.unstubAllEnvs();
  const status = process.exitCode ?? 0;
  process.exitCode = undefined;
  const printed = stdout.stop();
  const result = {
    status,
    signal: null,
    stdoutBytes: new Uint8Array(printed),
    stdout: String(printed),
    stderr: String(stderr.stop()),
  };
  return Object.defineProperty(result, 'json', { get: () => JSON.parse(result.stdout) });
}

function capture(stream) {
  const chunks = [];
  const spy = vi.spyOn(stream, 'write').mockImplementation((chunk, done) => {
    chunks.push(Buffer.from(chunk));
    done?.();
    return true;
  });
  return {
    stop() {
      spy.mockRestore();
      return Buffer.concat(chunks);
    },
  };
}
