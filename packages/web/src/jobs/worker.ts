/** The entry point of a worker. Each message names a job, and brings a port for its replies. @module */
import { createPiecePool } from '@x/data-segment/web';
import type { Progress } from '@x/primitives';
import type { JobContext } from './context.ts';
import * as jobs from './index.ts';

type Jobs = typeof jobs;
export type JobName = keyof Jobs;
export type JobArguments<Name extends JobName> =
  Parameters<Jobs[Name]> extends [JobContext, ...infer Rest] ? Rest : never;
export type JobResult<Name extends JobName> = Awaited<ReturnType<Jobs[Name]>>;
export type JobReply = { progress: Progress } | { result: unknown } | { error: { message: string } };

const PROGRESS_INTERVAL = 100;
// In Firefox, a worker that starts workers of its own sometimes stops for good, so there it hashes alone.
const pool = navigator.userAgent.includes('Firefox/') ? undefined : createPiecePool();

addEventListener('message', async ({ data, ports }: MessageEvent<{ name: JobName; args: unknown[] }>) => {
  const reply = (message: JobReply): void => ports[0]?.postMessage(message);
  let lastProgress = Number.NEGATIVE_INFINITY;

  function onProgress({ done, total }: Progress): void {
    if (performance.now() - lastProgress < PROGRESS_INTERVAL) return;
    lastProgress = performance.now();
    reply({ progress: { done, total } });
  }

  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: the worker needs every job
  const job = jobs[data.name] as (context: JobContext, ...args: unknown[]) => unknown;
  try {
    reply({ result: await job({ onProgress, pool }, ...data.args) });
  } catch (error) {
    reply({ error: { message: (error as Error).message } });
  }
});
