/** The entry point of a Web Worker. The build bundles it into the text in gen/web-worker.ts. @module */
import { hashSubtrees } from '../../hashing/kernel.ts';
import { layeredKernel } from '../../hashing/layered.ts';
import { loadWasmSteps } from '../../hashing/wasm.ts';
import type { HashTask, WorkerMessage } from '../../operations/pool/runtime.ts';

const kernel = layeredKernel('wasm', loadWasmSteps());

addEventListener('message', ({ data }: MessageEvent<HashTask>) => {
  const bytes = data.bytes as Uint8Array<ArrayBuffer>;
  const reply: WorkerMessage = { roots: hashSubtrees(kernel, bytes, data.lengths), bytes };
  postMessage(reply, { transfer: [bytes.buffer] });
});
postMessage('ready' satisfies WorkerMessage);
