/** How each of the five networks would hold one file. @module */
import { type Comparison, formatCost } from '@x/inspect';
import { formatCount, formatSize } from '@x/primitives';
import type { NamedFile } from '../jobs/pack.ts';
import { code, element, field, MAX_ROWS, paragraph, section, table } from './dom.ts';
import { Task } from './task.ts';

/** Writing and reading back five layouts takes many seconds for a larger file, so the user starts it. */
const LARGEST_AT_ONCE = 32 * 2 ** 20;

export function comparisonView(files: readonly NamedFile[], signal: AbortSignal): HTMLElement {
  const [task, details] = [new Task(signal), element('div')];
  const options = files.slice(0, MAX_ROWS).map(({ name }) => element('option', {}, name));
  const chooser = element('select', { onchange: choose }, ...options);
  const chosen = (): NamedFile => files[chooser.selectedIndex] as NamedFile;

  async function compare(): Promise<void> {
    details.replaceChildren();
    const comparison = await task.run('Writing and reading back each layout', 'compare', chosen());
    if (comparison !== undefined) details.replaceChildren(...describe(comparison));
  }

  function choose(): void {
    task.cancel();
    if (chosen().content.size <= LARGEST_AT_ONCE) compare();
    else details.replaceChildren(element('button', { onclick: compare }, 'Compare, which may take minutes'));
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
            code(row.id),
          ]
        : [row.network, '–', '–', '–', `It cannot hold this file: ${row.reason.message}`],
    ),
    paragraph(
      'muted',
      'Each layout was read back and verified. The CKB identifier is that of a simulated chain.',
    ),
  ];
}
