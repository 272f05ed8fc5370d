/** Saving. Each download has its own place at the foot of the window, so it stays in sight and disturbs no other. @module */
import type { JobArguments, JobName, JobResult } from '../jobs/worker.ts';
import { button, element } from './dom.ts';
import { Task } from './task.ts';

type BlobJob = { [Name in JobName]: JobResult<Name> extends Blob ? Name : never }[JobName];

/** Runs a job and saves what it gives. It goes on if other files are dropped in the meantime. */
export async function download<Name extends BlobJob>(
  name: string,
  job: Name,
  ...args: JobArguments<Name>
): Promise<void> {
  const dismissed = new AbortController();
  const task = new Task(dismissed.signal);
  const place = element('div', {}, task.element, button('Dismiss', dismiss, name));

  function dismiss(): void {
    dismissed.abort();
    place.remove();
  }

  place.prepend(element('strong', {}, name));
  document.getElementById('downloads')?.append(place);
  const content = await task.run('Saving', job, ...args);
  if (content === undefined) return;
  dismiss();
  saveBlob(name, content as Blob);
}

export function saveBlob(name: string, content: Blob): void {
  // Without a type, browsers guess one from the content, and add its extension to the name.
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  element('a', { href, download: name.slice(name.lastIndexOf('/') + 1) }).click();
  // The browser opens the URL some time after the click, and gives no event for it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
