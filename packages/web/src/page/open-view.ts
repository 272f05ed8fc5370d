/** Deals, bundles, archives and proofs: what they are, whether they verify, and what is inside. @module */
import type { Fact } from '@x/inspect';
import { formatHex } from '@x/primitives';
import type { KnownFile } from '../jobs/identify.ts';
import { filesView, identityView, verdictView, versionsView } from './contents-view.ts';
import { button, code, element, section } from './dom.ts';
import { blobProofView, dealProofView } from './proof-views.ts';
import { pagedTable, table } from './table.ts';
import { Task } from './task.ts';

/** Verifies one container, or several as one set. */
export function containersView(inputs: readonly KnownFile[], signal: AbortSignal): HTMLElement {
  const first = inputs[0] as KnownFile;
  const task = new Task(signal);
  const title = inputs.length === 1 ? titleOf(first) : `${inputs.length} files, opened together`;
  const zipName = inputs.length === 1 ? `${first.name}.zip` : 'files.zip';
  const view = element('div');

  async function verify(root?: string): Promise<void> {
    const head = section(title, task.element);
    view.replaceChildren(head);
    const contents = await task.run('Verifying', 'verifyContainers', inputs, root);
    if (contents === undefined) return;
    head.append(verdictView(contents), ...versionsView(contents, verify), ...identityView(contents));
    if (inputs.length === 1) head.append(...factsView(first));
    if (contents.rows.length > 0) view.append(filesView(contents, zipName, signal));
  }

  verify();
  return view;
}

/** A proof, a header or an identifier. `file` is what was dropped with it. */
export function documentView(input: KnownFile, file: File | undefined, signal: AbortSignal): HTMLElement {
  const kind = input.finding?.kind;
  const view = section(titleOf(input));
  if (kind === 'deal-proof') view.append(dealProofView(input.content, file, signal));
  if (kind === 'blob-proof' || kind === 'blob-header')
    view.append(blobProofView(input.content, kind, file, signal));
  view.append(...factsView(input, view.childElementCount === 1));
  return view;
}

/** Files that are not ordinary, among others. Each can be opened alone. */
export function knownFilesView(known: readonly KnownFile[], open: (file: KnownFile) => void): HTMLElement {
  return pagedTable(['Name', 'What it is', 'Alone'], known, (file) => [
    file.name,
    file.damage ? element('span', { className: 'bad' }, file.damage) : (file.finding?.title ?? ''),
    button('Open', () => open(file), file.name),
  ]);
}

function titleOf({ name, finding, damage }: KnownFile): string {
  return finding === undefined || damage !== undefined ? name : `${name} is ${finding.title}`;
}

function factsView({ finding }: KnownFile, open = false): HTMLElement[] {
  if (finding === undefined) return [];
  const facts = table(['Field', 'Value', 'Meaning'], finding.facts, (fact) => [
    fact.key,
    code(formatFact(fact)),
    fact.meaning,
  ]);
  return [element('details', { open }, element('summary', {}, 'Its fields'), facts)];
}

function formatFact({ value }: Fact): string {
  return value instanceof Uint8Array ? formatHex(value) : String(value);
}
