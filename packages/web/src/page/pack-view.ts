/** Ordinary files: their PieceCIDs, the deal and the bundle that hold them, and the five layouts. @module */
import { formatCount, formatSize, isLikelySecret } from '@x/primitives';
import type { DealSummary, HashedFiles, NamedFile } from '../jobs/pack.ts';
import { comparisonView } from './comparison-view.ts';
import { dealMap } from './deal-map.ts';
import { actions, button, code, element, paragraph, section } from './dom.ts';
import { download, saveBlob } from './downloads.ts';
import { pagedTable } from './table.ts';
import { Task } from './task.ts';

export function packView(files: readonly NamedFile[], notice: HTMLElement, signal: AbortSignal): HTMLElement {
  const size = files.reduce((sum, { content }) => sum + content.size, 0);
  const hashing = new Task(signal);
  const listing = section(
    `${formatCount(files.length, 'file')}, ${formatSize(size)}`,
    notice,
    hashing.element,
  );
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
    const rows = files.map((file, i) => ({ ...file, cid: hashed.cids[i] as string }));
    listing.append(
      pagedTable(['Name', 'Size', 'PieceCID'], rows, ({ name, content, cid }) => [
        name,
        formatSize(content.size),
        code(cid),
      ]),
      paragraph(
        'muted',
        'A file’s PieceCID is what Filecoin calls its bytes alone. A deal that holds the file has a PieceCID of its own.',
      ),
    );
    view.append(dealView(files, hashed, signal), comparisonView(files, signal), bundleView(files));
  });
  return view;
}

function dealView(files: readonly NamedFile[], { pieces }: HashedFiles, signal: AbortSignal): HTMLElement {
  const task = new Task(signal);
  const details = element('div');

  function show(deal: DealSummary, ...more: HTMLElement[]): void {
    details.replaceChildren(
      dealMap(deal.picture),
      ...deal.warnings.map((warning) => paragraph('warning', `Warning: ${warning}`)),
      paragraph('', `A deal of ${formatSize(deal.picture.size)} with the PieceCID `, code(deal.cid)),
      ...more,
    );
  }

  async function showPieces(): Promise<void> {
    details.replaceChildren();
    const deal = await task.run('Planning', 'planPieces', pieces);
    if (deal === undefined) return;
    show(
      deal,
      actions(
        button('Download the deal', () => download('pieces.deal', 'writePieces', files, pieces)),
        button('Download its proofs', () => download('pieces.deal.proofs.zip', 'provePieces', files, pieces)),
      ),
      paragraph(
        'muted',
        'There is a proof for each file, and it holds only for this layout. Keep the files’ PieceCIDs too: the deal does not record their lengths.',
      ),
    );
  }

  async function showFolder(): Promise<void> {
    details.replaceChildren();
    const deal = await task.run('Planning', 'planCarDeal', files);
    if (deal === undefined) return;
    show(
      deal,
      paragraph('', 'IPFS knows the folder as ', code(deal.folderCid)),
      actions(
        button('Download the deal', () => download('folder.deal', 'writeCarDeal', files)),
        button('Download its proofs', () => saveBlob('folder.deal.proofs.zip', deal.proofs)),
      ),
      paragraph('muted', 'Each proof is for a whole CAR. For a proof of each file, choose the other layout.'),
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

function bundleView(files: readonly NamedFile[]): HTMLElement {
  return section(
    'One Greenfield bundle',
    paragraph(
      'muted',
      'A bundle stores all the files as one object, from which each can be fetched and verified alone.',
    ),
    actions(button('Download the bundle', () => download('files.bundle', 'packBundle', files))),
  );
}
