/** Runs jobs in workers, and shows their progress and their errors. @module */
import type { Progress } from '@x/primitives';
import { formatSize } from '@x/primitives';
import type { JobArguments, JobName, JobReply, JobResult } from '../jobs/worker.ts';
import { element, paragraph } from './dom.ts';

/** A place on the page where one job at a time runs. Starting another cancels the one before. */
export class Task {
  readonly element: HTMLElement = element('div');
  readonly #viewSignal: AbortSignal;
  #cancel: (() => void) | undefined;

  constructor(viewSignal: AbortSignal) {
    this.#viewSignal = viewSignal;
    viewSignal.addEventListener('abort', () => this.cancel());
  }

  cancel(): void {
    this.#cancel?.();
  }

  /** Gives `undefined` if the job was cancelled, or if it failed, in which case the error is shown. */
  run<Name extends JobName>(
    activity: string,
    name: Name,
    ...args: JobArguments<Name>
  ): Promise<JobResult<Name> | undefined> {
    this.cancel();
    if (this.#viewSignal.aborted) return Promise.resolve(undefined);
    const worker = new Worker(new URL('../jobs/worker.ts', import.meta.url), { type: 'module' });
    const bar = element('progress', { ariaLabel: activity });
    const amount = element('span', { className: 'muted' });
    const cancel = element('button', { onclick: () => this.cancel() }, 'Cancel');
    const status = element('span', { role: 'status' }, `${activity}…`);
    this.element.replaceChildren(element('div', { className: 'progress' }, status, bar, amount, cancel));

    function showProgress({ done, total }: Progress): void {
      if (total) bar.value = done / total;
      amount.textContent = total ? `${formatSize(done)} of ${formatSize(total)}` : formatSize(done);
    }

    return new Promise((resolve) => {
      const finish = (result: JobResult<Name> | undefined, ...shown: Node[]): void => {
        worker.terminate();
        this.#cancel = undefined;
        this.element.replaceChildren(...shown);
        resolve(result);
      };
      this.#cancel = () => finish(undefined, paragraph('muted', `${activity} was cancelled.`));
      worker.onerror = () =>
        finish(undefined, describeError(new Error('this browser could not run the job')));
      worker.onmessage = ({ data }: MessageEvent<JobReply>) => {
        if ('progress' in data) showProgress(data.progress);
        else if ('error' in data) finish(undefined, describeError(data.error));
        else finish(data.result as JobResult<Name>);
      };
      worker.postMessage({ name, args });
    });
  }
}

export function describeError(error: unknown): HTMLElement {
  return element('p', { className: 'bad', role: 'alert' }, `Failed: ${(error as Error).message}`);
}
