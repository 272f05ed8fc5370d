/** The entry point of a worker thread. It imports only the kernels, so that it starts quickly. @module */
import { readSync } from 'node:fs';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { capacityAt, hashSubtrees, MAX_SUBTREE_HEIGHT } from '../../hashing/kernel.ts';
import { pickTier } from '../../hashing/tier.ts';
import type { HashTask, WorkerMessage } from '../../operations/pool/runtime.ts';

const port = parentPort as MessagePort;
/** For tasks whose bytes the caller does not want. It takes no memory until it is used. */
const scratch = new Uint8Array(capacityAt(MAX_SUBTREE_HEIGHT));

function rootsOf({ backend, lengths, file, bytes }: HashTask): Uint8Array | undefined {
  const payload =
    bytes ??
    scratch.subarray(
      0,
      lengths.reduce((sum, length) => sum + length),
    );
  try {
    // Not `readFullySync`: loading @x/primitives/node would make a worker much slower to start.
    for (let filled = 0; file !== undefined && filled < payload.length; ) {
      const count = readSync(file.fd, payload, filled, payload.length - filled, file.position + filled);
      if (count === 0) return undefined;
      filled += count;
    }
    return hashSubtrees(pickTier(backend), payload, lengths);
  } catch {
    // The calling thread does the task again, and reports the error if it meets it too.
    return undefined;
  }
}

port.on('message', (task: HashTask) => {
  const reply: WorkerMessage = { roots: rootsOf(task), bytes: task.bytes };
  port.postMessage(reply, task.bytes === undefined ? [] : [task.bytes.buffer]);
});
port.postMessage('ready' satisfies WorkerMessage);
