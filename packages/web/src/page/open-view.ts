/** A deal, bundle, archive or proof: what it is, whether it verifies, and what is inside. @module */
import type { Fact, Finding, FindingKind } from '@x/inspect';
import { formatHex, formatSize } from '@x/primitives';
import type { Contents } from '../jobs/open.ts';
import type { NamedFile } from '../jobs/pack.ts';
import { dealMap } from './deal-map.ts';
import { code, downloadButton, element, paragraph, section, table } from './dom.ts';
import { blobProofView, dealProofView } from './proof-views.ts';
import { Task } from './task.ts';

export function openView(
  input: NamedFile,
  finding: Finding,
  otherwise: HTMLElement,
  signal: AbortSignal,
): HTMLElement {
  const { kind, title, facts } = finding;
  const explanation = section(
    `${input.name} is ${title}`,
    table(['Field', 'Value', 'Meaning'], facts, (fact) => [fact.key, code(formatFact(fact)), fact.meaning]),
    otherwise,
  );
  const view = element('div', {}, explanation);
  if (kind === 'deal-proof') view.append(dealProofView(input.content, signal));
  if (kind === 'blob-proof' || kind === 'blob-header')
    view.append(blobProofView(input.content, kind, signal));
  if (['deal', 'car', 'bundle', 'factom-archive'].includes(kind))
    view.append(containerView(input, kind, signal));
  return view;
}

function formatFact({ value }: Fact): string {
  return value instanceof Uint8Array ? formatHex(value) : String(value);
}

function containerView(
  { name, content: file }: NamedFile,
  kind: FindingKind,
  signal: AbortSignal,
): HTMLElement {
  const task = new Task(signal);
  const view = section('Verification and contents', task.element);

  const saveButton = (label: string, saveAs: string, make: () => Promise<Blob | undefined>): HTMLElement =>
    Object.assign(downloadButton(label, saveAs, make), { ariaLabel: `${label}: ${saveAs}` });

  function show({ fault, id, picture, notes, items }: Contents): void {
    const sound = items.filter(({ check }) => check !== 'damaged').map((item) => item.name);
    const saveAll = saveButton('Save all', `${name}.zip`, () => task.run('Saving', 'saveAll', file, sound));
    const verdict = fault ?? 'Verified: every file matches the container’s own hashes.';
    task.element.before(
      element('p', { className: fault ? 'bad' : 'good', role: 'status' }, verdict),
      id
        ? paragraph('', 'Compare its identifier with one that you trust: ', code(id))
        : paragraph('muted', 'Its own hashes show damage, but not who made it.'),
      ...(picture ? [dealMap(picture)] : []),
      ...notes.map((note) => paragraph('muted', note)),
      ...(sound.length > 1 ? [element('div', { className: 'actions' }, saveAll)] : []),
    );
    view.append(
      table(['Name', 'Size', 'Check', 'File'], items, (item) => [
        item.name,
        formatSize(item.size),
        item.check,
        item.check !== 'damaged'
          ? saveButton('Save', item.name, () => task.run('Saving', 'saveItem', file, item.name))
          : '–',
      ]),
    );
  }

  task.run('Verifying', 'verifyContainer', file, kind).then((contents) => contents && show(contents));
  return view;
}
