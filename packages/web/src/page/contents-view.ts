/** Whether containers verify, and the files in them. @module */
import { formatCount, formatSize } from '@x/primitives';
import type { CheckedDeal, Contents, Row } from '../jobs/open.ts';
import { dealMap } from './deal-map.ts';
import { actions, button, type Child, code, element, field, paragraph, section } from './dom.ts';
import { download } from './downloads.ts';
import { showPieceDialog } from './piece-dialog.ts';
import { showPreview } from './preview-dialog.ts';
import { pagedTable } from './table.ts';

const MAX_WARNINGS = 5;

export function verdictView({ faults, warnings, versions, rows }: Contents): HTMLElement {
  const subject = versions.length > 1 ? 'every file of this version' : 'every file';
  const verdicts = faults.map((fault, i) => paragraph(i === 0 ? 'bad verdict' : 'bad', fault));
  if (faults.length === 0)
    verdicts.push(paragraph('good verdict', `Verified: ${subject} matches the container’s own hashes.`));
  else if (rows.length > 0 && rows.every(({ check }) => check === 'verified' || check === 'link'))
    verdicts.push(paragraph('', 'The files that are listed below all passed their checks.'));
  const notes = warnings
    .slice(0, MAX_WARNINGS)
    .map((warning) => paragraph('warning', `Warning: ${warning}.`));
  if (warnings.length > MAX_WARNINGS)
    notes.push(
      paragraph('warning', `That leaves out ${formatCount(warnings.length - MAX_WARNINGS, 'more warning')}.`),
    );
  return element('div', { role: 'status' }, ...verdicts, ...notes);
}

/** Lets the user choose another version of a folder, if its deals hold several. */
export function versionsView({ versions, id }: Contents, choose: (root: string) => void): HTMLElement[] {
  if (versions.length < 2) return [];
  const options = versions.map((value, i) =>
    element('option', { value, selected: value === id }, `Version ${i + 1} of ${versions.length}`),
  );
  const chooser = element('select', { onchange: () => choose(chooser.value) }, ...options);
  return [field('These deals hold several versions of a folder', chooser)];
}

/** What the user must compare to know who made the containers. */
export function identityView({ id, deals, rows }: Contents): HTMLElement[] {
  if (id === undefined && deals.length === 0)
    return rows.length === 0
      ? []
      : [paragraph('muted', 'Its own hashes can reveal damage, but not who made it.')];
  const [deal] = deals;
  const view: HTMLElement[] = [
    paragraph(
      'muted',
      'Its own hashes can reveal damage, but not who made it. For that, compare an identifier with one that you trust.',
    ),
  ];
  if (id !== undefined) view.push(paragraph('', 'The identifier of its content is ', code(id)));
  if (deals.length > 1) view.push(pagedTable(['Deal', 'Size', 'Check', 'PieceCID'], deals, dealCells));
  else if (deal !== undefined) {
    const state = deal.faults.length > 0 ? ', as it is now,' : '';
    view.push(paragraph('', `The PieceCID of the deal${state} is `, code(deal.cid)), dealMap(deal.picture));
  }
  return view;
}

function dealCells({ name, picture, faults, cid }: CheckedDeal): Child[] {
  const check = faults.length > 0 ? element('strong', { className: 'bad' }, 'damaged') : 'verified';
  return [name, formatSize(picture.size), check, code(cid)];
}

export function filesView({ opening, rows }: Contents, zipName: string, signal: AbortSignal): HTMLElement {
  const deal = opening.sources[0] as File;
  const hasPieces = rows.some(({ pieceCid }) => pieceCid !== undefined);
  const noun = hasPieces ? 'piece' : 'file';
  const readable = rows.filter(isReadable).map(({ name }) => name);
  const linkCount = rows.filter(({ check }) => check === 'link').length;
  const fileCount = rows.length - linkCount;

  function save(row: Row): void {
    if (hasPieces) showPieceDialog(deal, row, signal);
    else download(row.name, 'saveItem', opening, row.name);
  }

  function cellsOf(row: Row): Child[] {
    const { name, size, check, reason } = row;
    const start = [hasPieces ? code(name) : name, size === undefined ? '–' : formatSize(size)];
    if (check === 'link')
      return [...start, 'symbolic link', `It points to ${row.target ?? 'an unknown path'}`];
    if (reason !== undefined)
      return [...start, element('strong', { className: 'bad' }, check), element('small', {}, reason)];
    const view = button('View', () => showPreview(opening, row, signal), name);
    return [
      ...start,
      check,
      actions(
        view,
        button('Save', () => save(row), name),
      ),
    ];
  }

  const buttons: HTMLElement[] = [];
  if (hasPieces)
    buttons.push(button('Save a file by its PieceCID', () => showPieceDialog(deal, undefined, signal)));
  if (readable.length > 0 && rows.length > 1) {
    const which =
      readable.length === fileCount ? 'all' : `the ${formatCount(readable.length, `readable ${noun}`)}`;
    const label = `Save ${which}${hasPieces ? ', with zeros' : ''}`;
    buttons.push(button(label, () => download(zipName, 'saveAll', opening, readable)));
  }
  const notes = [
    hasPieces && 'This deal stores no names or lengths, so each piece is a file followed by zeros.',
    !hasPieces &&
      rows.some(({ size, reason }) => size === undefined && reason !== undefined) &&
      'A name without a size may be a folder, and then the files in it are not listed.',
    linkCount > 0 && 'Symbolic links are listed, but not saved.',
  ];
  return section(
    formatCount(fileCount, noun),
    ...notes.flatMap((note) => (note ? [paragraph('muted', note)] : [])),
    actions(...buttons),
    pagedTable([hasPieces ? 'PieceCID (v1)' : 'Name', 'Size', 'Check', 'Content'], rows, cellsOf),
  );
}

function isReadable({ check }: Row): boolean {
  return check === 'verified' || check === 'has no hash';
}
