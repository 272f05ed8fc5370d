/** Takes the files that are dropped or chosen, and shows the view that fits them. @module */
import type { NamedFile } from './jobs/pack.ts';
import { chooseView, visibleFiles } from './page/choose-view.ts';
import { describeError, element, section } from './page/dom.ts';
import { chosenFiles, droppedFiles } from './page/input-files.ts';
import { Task } from './page/task.ts';

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const dropZone = byId('drop-zone');
const result = byId('result');
let currentView = new AbortController();

/** Ends the jobs of the view before, and gives the next one the signal that will end its own. */
function show(view: (signal: AbortSignal) => Node[]): void {
  currentView.abort();
  currentView = new AbortController();
  result.replaceChildren(...view(currentView.signal));
  result.focus({ preventScroll: true });
  scrollTo(0, 0);
}

async function showFiles(listing: NamedFile[] | Promise<NamedFile[]>): Promise<void> {
  const reading = section('Your files');
  show(() => [reading]);
  const task = new Task(currentView.signal);
  reading.append(task.element);
  try {
    const files = await listing;
    if (files.length === 0) return reading.append(element('p', {}, 'The folder has no files.'));
    const known = await task.run('Reading', 'identify', visibleFiles(files));
    if (known !== undefined) chooseView(files, known, show);
  } catch (error) {
    reading.append(describeError(error));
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
