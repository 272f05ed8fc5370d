/** Ordinary files: their PieceCIDs, the deal and the bundle that hold them, and the five layouts. @module */
import { formatCount, formatSize, isLikelySecret } from '@x/primitives';
import type { DealSummary, HashedFiles, NamedFile } from '../jobs/pack.ts';
import { comparisonView } from './comparison-view.ts';
import { dealMap } from './deal-map.ts';
import { code, downloadButton, element, paragraph, section, table } from './dom.ts';
import { Task } from './task.ts';

export function packView(files: readonly NamedFile[], signal: AbortSignal): HTMLElement {
  const size = files.reduce((sum, { content }) => sum + content.size, 0);
  const hashing = new Task(signal);
  const listing = section(`${formatCount(files.length, 'file')}, ${formatSize(size)}`, hashing.element);
  const secret = files.find(({ name }) => isLikelySecret(name));
  if (secret !== undefined)
    listing.append(
      paragraph(
        'warning',
        `${secret.name} may hold a secret. Whatever you store on these networks is public.`,
      ),
    );

  const view = element('div', {}, listing);
  hashing.run('Hashing', 'hashFiles', files).then((hashed) => {
    if (hashed === undefined) return;
    listing.append(
      table(['Name', 'Size', 'PieceCID'], [...files.entries()], ([i, { name, content }]) => [
        name,
        formatSize(content.size),
        code(hashed.cids[i] as string),
      ]),
    );
    view.append(dealView(files, hashed, signal), comparisonView(files, signal), bundleView(files, signal));
  });
  return view;
}

function dealView(files: readonly NamedFile[], { pieces }: HashedFiles, signal: AbortSignal): HTMLElement {
  const [task, details] = [new Task(signal), element('div')];

  function show(deal: DealSummary, ...buttons: HTMLElement[]): void {
    details.replaceChildren(
      dealMap(deal.picture),
      paragraph('', `A deal of ${formatSize(deal.picture.size)} with the PieceCID `, code(deal.cid)),
      ...(deal.folderCid ? [paragraph('', 'IPFS knows the folder as ', code(deal.folderCid))] : []),
      ...deal.warnings.map((warning) => paragraph('warning', `Warning: ${warning}`)),
      element('div', { className: 'actions' }, ...buttons),
    );
  }

  async function showPieces(): Promise<void> {
    details.replaceChildren();
    const deal = await task.run('Planning', 'planPieces', pieces);
    if (deal === undefined) return;
    show(
      deal,
      downloadButton('Download the deal', 'pieces.deal', () =>
        task.run('Writing', 'writePieces', files, pieces),
      ),
      downloadButton('Download the proofs', 'proofs.zip', () =>
        task.run('Proving', 'zipProofs', files, pieces),
      ),
    );
  }

  async function showFolder(): Promise<void> {
    details.replaceChildren();
    const deal = await task.run('Planning', 'planCarDeal', files);
    if (deal !== undefined)
      show(
        deal,
        downloadButton('Download the deal', 'folder.deal', () => task.run('Writing', 'writeCarDeal', files)),
      );
  }

  const choice = (label: string, onchange: () => unknown, checked = false): HTMLElement =>
    element('label', {}, element('input', { type: 'radio', name: 'layout', checked, onchange }), ` ${label}`);
  showFolder();
  return section(
    'One Filecoin deal',
    element(
      'fieldset',
      { ariaLabel: 'Layout of the deal' },
      choice(
        'The files are packed as CARs, which keeps their names and lets providers index them',
        showFolder,
        true,
      ),
      choice('Each file is a piece of its own, with an inclusion proof but no name', showPieces),
    ),
    details,
    task.element,
  );
}

function bundleView(files: readonly NamedFile[], signal: AbortSignal): HTMLElement {
  const task = new Task(signal);
  const button = downloadButton('Download the bundle', 'files.bundle', () =>
    task.run('Packing', 'packBundle', files),
  );
  return section(
    'One Greenfield bundle',
    paragraph(
      'muted',
      'A bundle stores all the files as one object, from which each can be fetched and verified alone.',
    ),
    element('div', { className: 'actions' }, button),
    task.element,
  );
}
