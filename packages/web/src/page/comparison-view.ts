/** How each of the five networks would hold one file. @module */
import { type Comparison, formatCost, type Protocol } from '@x/inspect';
import { formatCount, formatSize } from '@x/primitives';
import type { NamedFile } from '../jobs/pack.ts';
import { button, code, element, field, paragraph, section } from './dom.ts';
import { PAGE_SIZE, table } from './table.ts';
import { Task } from './task.ts';

/** Writing and reading back five layouts takes many seconds for a larger file, so the user starts it. */
const LARGEST_AT_ONCE = 32 * 2 ** 20;

const IDENTIFIERS: Readonly<Record<Protocol, string>> = {
  'data-segment': 'the PieceCID of a deal that holds only this file, as a piece of its own',
  'gf-bundle': 'the checksum of a bundle that holds only this file',
  ckbfs: 'its URI on a simulated chain',
  'factom-datastore': 'the chain ID of its store',
  'ddrp-blob': 'the Merkle root of its blob',
};

export function comparisonView(files: readonly NamedFile[], signal: AbortSignal): HTMLElement {
  const [task, details] = [new Task(signal), element('div')];
  const options = files.slice(0, PAGE_SIZE).map(({ name }) => element('option', {}, name));
  const chooser = element('select', { onchange: choose }, ...options);
  const chosen = (): NamedFile => files[chooser.selectedIndex] as NamedFile;

  async function compare(): Promise<void> {
    details.replaceChildren();
    const comparison = await task.run('Writing and reading back each layout', 'compare', chosen());
    if (comparison !== undefined) details.replaceChildren(...describe(comparison));
  }

  function choose(): void {
    task.clear();
    if (chosen().content.size <= LARGEST_AT_ONCE) compare();
    else details.replaceChildren(button('Compare, which may take minutes', compare));
  }

  choose();
  return section(
    'Five networks compared',
    ...(files.length > 1 ? [field('File', chooser)] : []),
    details,
    task.element,
  );
}

function describe({ protocols }: Comparison): HTMLElement[] {
  return [
    table(['Network', 'Laid out as', 'Stored', 'Cost', 'Identifier'], protocols, (row) =>
      row.verified
        ? [
            row.network,
            formatCount(row.parts, row.partName),
            formatSize(row.storedSize),
            formatCost(row),
            element('div', {}, code(row.id), element('small', {}, IDENTIFIERS[row.protocol])),
          ]
        : [row.network, '–', '–', '–', `It cannot hold this file: ${row.reason.message}`],
    ),
    paragraph('muted', 'Each layout was written on this device, and gave the same bytes back.'),
  ];
}
