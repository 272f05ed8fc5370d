/** The entry point of a worker thread. It loads only the kernel that it is asked for, so that it starts quickly. @module */
import { type MessagePort, parentPort } from 'node:worker_threads';
import { addonKernel, loadAddon } from '../../hashing/addon.ts';
import { hashSubtrees, type Kernel, type KernelName } from '../../hashing/kernel.ts';
import type { HashTask, WorkerMessage } from '../../operations/pool/runtime.ts';
import { hashFileRange } from './hash-file.ts';

const port = parentPort as MessagePort;
const kernels: Partial<Record<KernelName, Kernel>> = {};

async function loadKernel({ backend, kernel }: HashTask): Promise<Kernel> {
  if (kernel === 'avx512' || kernel === 'sha-ni') return addonKernel(loadAddon(), kernel);
  return (await import('../../hashing/tier.ts')).pickTier(backend);
}

async function rootsOf(task: HashTask): Promise<Uint8Array | undefined> {
  try {
    const kernel = kernels[task.kernel] ?? (await loadKernel(task));
    kernels[task.kernel] = kernel;
    return task.file === undefined
      ? hashSubtrees(kernel, task.bytes as Uint8Array, task.lengths)
      : hashFileRange(kernel, task.file, task);
  } catch {
    // The calling thread does the task again, and reports the error if it meets it too.
    return undefined;
  }
}

// Replies must be in the order of the tasks, also while a kernel loads.
let previous = Promise.resolve();
port.on('message', (task: HashTask) => {
  previous = previous.then(async () => {
    const reply: WorkerMessage = { roots: await rootsOf(task), bytes: task.bytes };
    port.postMessage(reply, task.bytes === undefined ? [] : [task.bytes.buffer]);
  });
});
port.postMessage('ready' satisfies WorkerMessage);
