/** Builds elements. Strings always become text nodes, never markup. @module */
import { escapeText, formatCount } from '@x/primitives';

export type Child = Node | string;

/** Browsers slow down with very long tables. */
export const MAX_ROWS = 200;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  // A name with direction-changing characters could pass for another name.
  created.append(...children.map((child) => (typeof child === 'string' ? escapeText(child) : child)));
  return created;
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return element('section', {}, element('h2', {}, title), ...children);
}

export function paragraph(className: string, ...children: Child[]): HTMLElement {
  return element('p', { className }, ...children);
}

export function code(text: string): HTMLElement {
  return element('code', {}, text);
}

export function field(label: string, control: HTMLElement): HTMLElement {
  return element('label', { className: 'field' }, label, control);
}

export function table<Row>(
  headings: readonly string[],
  rows: readonly Row[],
  cellsOf: (row: Row) => Child[],
): HTMLElement {
  const body = rows.slice(0, MAX_ROWS).map((row) => {
    const cells = cellsOf(row).map((content, column) => {
      const isShort = typeof content === 'string' && content.length < 20;
      const cell = element('td', { className: isShort ? 'short' : '' }, content);
      cell.dataset.label = headings[column];
      return cell;
    });
    return element('tr', {}, ...cells);
  });
  const head = element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text)));
  const hidden = rows.length - body.length;
  return element(
    'div',
    {},
    element('table', {}, element('thead', {}, head), element('tbody', {}, ...body)),
    ...(hidden > 0 ? [paragraph('muted', `The table leaves out ${formatCount(hidden, 'more row')}.`)] : []),
  );
}

/** A button that saves what `make` gives, unless that job fails or is cancelled. */
export function downloadButton(
  label: string,
  name: string,
  make: () => Promise<Blob | undefined>,
): HTMLElement {
  const onclick = (): Promise<void> => make().then((content) => content && download(name, content));
  return element('button', { type: 'button', onclick }, label);
}

function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name.slice(name.lastIndexOf('/') + 1) }).click();
  // The browser opens the URL some time after the click, and gives no event for it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
