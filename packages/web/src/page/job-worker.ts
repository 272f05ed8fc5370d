import type { Progress } from '@x/primitives';
import type { JobArguments, JobName, JobReply, JobResult } from '../jobs/worker.ts';

/** A Web Worker that runs jobs. Ending it is how they are cancelled, and their promises then never settle. */
export class JobWorker {
  readonly #worker = new Worker(new URL('../jobs/worker.ts', import.meta.url), { type: 'module' });

  run<Name extends JobName>(
    name: Name,
    args: JobArguments<Name>,
    onProgress?: (progress: Progress) => void,
  ): Promise<JobResult<Name>> {
    const { port1, port2 } = new MessageChannel();
    return new Promise<JobResult<Name>>((resolve, reject) => {
      this.#worker.onerror = () => reject(new Error('this browser could not run the job'));
      port1.onmessage = ({ data }: MessageEvent<JobReply>) => {
        if ('progress' in data) onProgress?.(data.progress);
        else if ('error' in data) reject(new Error(data.error.message));
        else resolve(data.result as JobResult<Name>);
      };
      this.#worker.postMessage({ name, args }, [port2]);
    }).finally(() => port1.close());
  }

  end(): void {
    this.#worker.terminate();
  }
}
