import { resolve } from 'node:path';
import { vi } from 'vitest';
import { createProgram } from '../../src/program.ts';
import { reportFailure } from '../../src/shell/exit.ts';

let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs the command in this process, which is many times quicker than starting it. It cannot give the
 * command stdin or signals, and a key file is read only once, so do not change one between runs.
 */
export function stowageInProcess(args, { cwd, env = {} }) {
  // The working directory and the output streams are global, so commands take turns.
  const result = queue.then(() => run(args, cwd, env));
  queue = result.catch(() => {});
  return result;
}

async function run(given, cwd, env) {
  // The command remembers key files by their paths, and each test has files of its own.
  const args = given.map((arg, i) => (given[i - 1] === '--key-file' ? resolve(cwd, arg) : arg));
  const [stdout, stderr] = [capture(process.stdout), capture(process.stderr)];
  const previous = process.cwd();
  for (const [name, value] of Object.entries({ STOWAGE_KEY: undefined, ...env })) vi.stubEnv(name, value);
  process.chdir(cwd);
  try {
    await (await createProgram(args)).parseAsync(args, { from: 'user' });
  } catch (error) {
    reportFailure(error, args.includes('--json'));
  }
  process.chdir(previous);
  vi.unstubAllEnvs();
  const status = process.exitCode ?? 0;
  process.exitCode = undefined;
  const stdoutBytes = stdout.stop();
  const result = { status, stdoutBytes, stdout: String(stdoutBytes), stderr: String(stderr.stop()) };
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
