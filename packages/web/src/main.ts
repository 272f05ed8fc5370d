/** Takes the files that are dropped or chosen, and shows the view that fits them. @module */
import type { NamedFile } from './jobs/pack.ts';
import { element, section } from './page/dom.ts';
import { chosenFiles, droppedFiles } from './page/input-files.ts';
import { openView } from './page/open-view.ts';
import { packView } from './page/pack-view.ts';
import { describeError, Task } from './page/task.ts';

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const [dropZone, result] = [byId('drop-zone'), byId('result')];
let currentView = new AbortController();

/** Ends the jobs of the view before, and returns the signal that will end those of the next. */
function startView(): AbortSignal {
  currentView.abort();
  currentView = new AbortController();
  return currentView.signal;
}

function show(...content: Node[]): void {
  result.replaceChildren(...content);
  result.focus({ preventScroll: true });
}

async function showFiles(listing: NamedFile[] | Promise<NamedFile[]>): Promise<void> {
  const signal = startView();
  const pack = (files: NamedFile[]): void => show(packView(files, startView()));
  try {
    const files = await listing;
    const [first] = files;
    if (signal.aborted) return;
    if (first === undefined)
      return show(section('Nothing to show', element('p', {}, 'The folder has no files.')));
    if (files.length > 1) return pack(files);

    const task = new Task(signal);
    const asOrdinaryFile = element('button', { onclick: () => pack(files) }, 'Treat it as an ordinary file');
    const otherwise = element('div', { className: 'actions' }, asOrdinaryFile);
    show(section(first.name, task.element, otherwise));
    const inspected = await task.run('Reading', 'inspect', first.content);
    if (inspected === undefined) return;
    if (inspected.finding === undefined) pack(files);
    else show(openView(first, inspected.finding, otherwise, signal));
  } catch (error) {
    show(section('The files could not be read', describeError(error)));
  }
}

for (const kind of ['files', 'folder']) {
  const input = byId<HTMLInputElement>(kind);
  byId(`choose-${kind}`).addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    showFiles(chosenFiles(input));
    // Otherwise choosing the same file again fires no event.
    input.value = '';
  });
}

// The whole page takes a drop, because a miss would make the browser leave the page and open the file.
addEventListener('dragover', (event) => {
  event.preventDefault();
  dropZone.classList.add('dragging');
});
addEventListener('dragleave', () => dropZone.classList.remove('dragging'));
addEventListener('drop', (event) => {
  dropZone.classList.remove('dragging');
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  showFiles(droppedFiles(event.dataTransfer));
});
