/** The entry point of a worker thread. The build bundles it into the text in gen/node-worker.ts. @module */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { provideKernel } from '@x/primitives';
import { requireNative } from '../../hashing/addon.ts';
import { digestBlocks } from '../../hashing/blocks.ts';
import { hashSubtrees } from '../../hashing/kernel.ts';
import { pickTier } from '../../hashing/tier.ts';
import type { HashTask, WorkerMessage } from '../../operations/pool/runtime.ts';
import { hashFileRange } from './hash-file.ts';

function rootsOf(task: HashTask): Uint8Array | undefined {
  try {
    const kernel = pickTier(task.backend);
    if (task.file !== undefined) return hashFileRange(kernel, task.file, task);
    if (task.ranges !== undefined) return digestBlocks(kernel, task.bytes as Uint8Array, task.ranges);
    return hashSubtrees(kernel, task.bytes as Uint8Array, task.lengths);
  } catch {
    // The calling thread does the task again, and reports the error if it meets it too.
    return undefined;
  }
}

if (workerData.addonPath !== undefined) provideKernel(requireNative(workerData.addonPath));
const port = parentPort as MessagePort;
port.on('message', (task: HashTask) => {
  const reply: WorkerMessage = { roots: rootsOf(task), bytes: task.bytes };
  port.postMessage(reply, task.bytes === undefined ? [] : [task.bytes.buffer]);
});
port.postMessage('ready' satisfies WorkerMessage);
