/** Decides whether the user's files are to be opened or stored. @module */
import type { KnownFile } from '../jobs/identify.ts';
import type { NamedFile } from '../jobs/pack.ts';
import { actions, button, element, paragraph, section } from './dom.ts';
import { containersView, documentView, knownFilesView } from './open-view.ts';
import { packView } from './pack-view.ts';

/** Replaces what the page shows. The signal ends the view's jobs when it is replaced in turn. */
export type Show = (view: (signal: AbortSignal) => Node[]) => void;

/** A folder of deals may also hold hidden files, such as those that macOS leaves, which do not count. */
export function visibleFiles(files: readonly NamedFile[]): readonly NamedFile[] {
  return files.length === 1 ? files : files.filter(({ name }) => !/(^|\/)\./.test(name));
}

/** @param known those of the visible files that were recognised, or that look like a damaged container. */
export function chooseView(files: readonly NamedFile[], known: readonly KnownFile[], show: Show): void {
  const visible = visibleFiles(files);
  const containers = known.filter(({ role }) => role === 'container');
  const [proof, secondProof] = known.filter(({ role }) => role === 'proof');
  const openAlone = (file: KnownFile): void => chooseView([file], [file], show);

  function open(view: (signal: AbortSignal) => Node[]): void {
    const label = files.length === 1 ? 'Treat it as an ordinary file' : 'Treat them as ordinary files';
    show((signal) => [...view(signal), actions(button(label, pack))]);
  }

  function openTogether(): void {
    const list = containers.length > 1 ? [section('Each file', knownFilesView(containers, openAlone))] : [];
    open((signal) => [containersView(containers, signal), ...list]);
  }

  function pack(): void {
    show((signal) => [packView(files, notice(), signal)]);
  }

  function notice(): HTMLElement {
    if (known.length === 0) {
      const text =
        'This was not recognised as a deal, a bundle, an archive or a proof, so nothing was verified. Here is how it would be stored.';
      return files.length === 1 ? paragraph('muted', text) : element('div');
    }
    const text = 'Nothing was verified. These are not ordinary files. The layouts below hold them unopened:';
    const together =
      containers.length > 1 ? [actions(button('Open the containers together', openTogether))] : [];
    return element(
      'div',
      { className: 'notice' },
      paragraph('warning', text),
      knownFilesView(known, openAlone),
      ...together,
    );
  }

  const [first] = known;
  if (first === undefined) pack();
  else if (containers.length === visible.length) openTogether();
  else if (visible.length === 1) open((signal) => [documentView(first, undefined, signal)]);
  else if (visible.length === 2 && proof !== undefined && secondProof === undefined) {
    const file = visible.find(({ name }) => name !== proof.name)?.content;
    open((signal) => [documentView(proof, file, signal)]);
  } else pack();
}
