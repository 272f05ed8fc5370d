/** Cloudflare's runtime, on loopback. It sends no telemetry. @module */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { installTools } from './project.ts';

/** Returns the worker's URL. It can reach only loopback, and can import the .wasm files that `wasmFiles` names. */
export async function startWorkerd(cwd: string, script: string, wasmFiles: string[] = []): Promise<string> {
  const modules = [
    '(name = "main", esModule = embed "worker.js")',
    ...wasmFiles.map((name) => `(name = "${name}", wasm = embed "${name}")`),
  ];
  const config = `
    using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (modules = [${modules}], compatibilityDate = "2026-01-01")),
        (name = "internet", network = (allow = ["127.0.0.1/32"])),
      ],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    );`;
  writeFileSync(join(cwd, 'worker.js'), script);
  writeFileSync(join(cwd, 'config.capnp'), config);
  const workerd = join(await installTools('workerd@1.20261117.1'), 'workerd');
  const child = spawn(workerd, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd,
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [message] = await once(child.stdio[3], 'data');
  return `http://127.0.0.1:${JSON.parse(message).port}`;
}
