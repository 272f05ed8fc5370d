/** Tables, which on a phone become lists of labelled values. @module */
import { actions, button, type Child, element, field } from './dom.ts';

/** Browsers slow down with very long tables. */
export const PAGE_SIZE = 200;

export function table<Row>(
  headings: readonly string[],
  rows: readonly Row[],
  cellsOf: (row: Row) => Child[],
): HTMLElement {
  const body = rows.map((row) => {
    const cells = cellsOf(row).map((content, column) => {
      const isShort = typeof content === 'string' && content.length < 20;
      const cell = element('td', { className: isShort ? 'short' : '' }, content);
      cell.dataset.label = headings[column];
      return cell;
    });
    return element('tr', {}, ...cells);
  });
  const head = element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text)));
  return element('table', {}, element('thead', {}, head), element('tbody', {}, ...body));
}

/** A table of any length. A long one is shown a page at a time, and can be searched by name. */
export function pagedTable<Row extends { readonly name: string }>(
  headings: readonly string[],
  rows: readonly Row[],
  cellsOf: (row: Row) => Child[],
): HTMLElement {
  if (rows.length <= PAGE_SIZE) return table(headings, rows, cellsOf);
  const page = element('div');
  const position = element('span', { role: 'status' });
  const search = element('input', { type: 'search', spellcheck: false, oninput: filter });
  const previous = button('Previous', () => show(first - PAGE_SIZE));
  const next = button('Next', () => show(first + PAGE_SIZE));
  let matches = rows;
  let first = 0;

  function show(start: number): void {
    first = start;
    const end = Math.min(first + PAGE_SIZE, matches.length);
    const [from, to, total] = [first + 1, end, matches.length].map((number) =>
      number.toLocaleString('en-US'),
    );
    position.textContent = matches.length === 0 ? 'No name has that.' : `${from} to ${to} of ${total}`;
    previous.disabled = first === 0;
    next.disabled = end === matches.length;
    page.replaceChildren(table(headings, matches.slice(first, end), cellsOf));
    // The buttons stay in view while the table scrolls, and a new page is read from its top.
    if (page.getBoundingClientRect().top < 0) view.scrollIntoView();
  }

  function filter(): void {
    const text = search.value.toLowerCase();
    matches = rows.filter(({ name }) => name.toLowerCase().includes(text));
    show(0);
  }

  const pager = actions(previous, next, position);
  pager.classList.add('pager');
  const view = element('div', {}, field('Find by name', search), pager, page);
  show(0);
  return view;
}
