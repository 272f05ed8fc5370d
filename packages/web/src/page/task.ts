/** Runs jobs in workers, and shows their progress and their errors. @module */
import { formatSize, type Progress } from '@x/primitives';
import type { JobArguments, JobName, JobResult } from '../jobs/worker.ts';
import { actions, button, describeError, element } from './dom.ts';
import { JobWorker } from './job-worker.ts';

/** A place on the page where one job at a time runs. Starting another drops the one before. */
export class Task {
  readonly element: HTMLElement = element('div');
  readonly #viewSignal: AbortSignal;
  #current = new AbortController();

  constructor(viewSignal: AbortSignal) {
    this.#viewSignal = viewSignal;
  }

  /** Drops the job, and whatever it shows. */
  clear(): void {
    this.#current.abort();
    this.element.replaceChildren();
  }

  /**
   * Gives `undefined` if the job was dropped, or if it failed, in which case the error is shown. A job that
   * the user cancels stays pending, because they can start it again.
   */
  run<Name extends JobName>(
    activity: string,
    name: Name,
    ...args: JobArguments<Name>
  ): Promise<JobResult<Name> | undefined> {
    this.clear();
    if (this.#viewSignal.aborted) return Promise.resolve(undefined);
    this.#current = new AbortController();
    const signal = AbortSignal.any([this.#viewSignal, this.#current.signal]);
    const place = this.element;

    return new Promise((resolve) => {
      let worker: JobWorker;

      function finish(result: JobResult<Name> | undefined, ...shown: Node[]): void {
        worker.end();
        if (!signal.aborted) place.replaceChildren(...shown);
        resolve(result);
      }

      function start(): void {
        const { view, update } = progressView(activity, cancel);
        replaceKeepingFocus(place, view);
        worker = new JobWorker();
        worker.run(name, args, update).then(finish, (error) => finish(undefined, describeError(error)));
      }

      function cancel(): void {
        worker.end();
        const status = element('span', { role: 'status' }, `${activity} was cancelled.`);
        replaceKeepingFocus(place, actions(status, button('Start again', start)));
      }

      signal.addEventListener('abort', () => finish(undefined));
      start();
    });
  }
}

function progressView(
  activity: string,
  cancel: () => void,
): { view: Node; update(progress: Progress): void } {
  const bar = element('progress', { ariaLabel: activity });
  const amount = element('span', { className: 'muted' });
  const status = element('span', { role: 'status' }, `${activity}…`);
  return {
    view: actions(status, bar, amount, button('Cancel', cancel)),
    update({ done, total }) {
      if (total) bar.value = done / total;
      amount.textContent = total ? `${formatSize(done)} of ${formatSize(total)}` : formatSize(done);
    },
  };
}

/** Someone who pressed a button with the keyboard stays on the button that takes its place. */
function replaceKeepingFocus(place: HTMLElement, content: Node): void {
  const hadFocus = place.contains(document.activeElement);
  place.replaceChildren(content);
  if (hadFocus) place.querySelector('button')?.focus();
}
