/** Builds elements. Strings always become text nodes, never markup. @module */
import { escapeText } from '@x/primitives';

export type Child = Node | string;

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

/** @param subject tells a screen reader which of several like buttons this is. */
export function button(label: string, onclick: () => unknown, subject?: string): HTMLButtonElement {
  const ariaLabel = subject === undefined ? null : `${label}: ${subject}`;
  return element('button', { type: 'button', onclick, ariaLabel }, label);
}

export function actions(...children: Child[]): HTMLElement {
  return element('div', { className: 'actions' }, ...children);
}

export function form(submitLabel: string, onSubmit: () => unknown, ...fields: Child[]): HTMLFormElement {
  function onsubmit(event: Event): void {
    event.preventDefault();
    onSubmit();
  }
  return element(
    'form',
    { onsubmit },
    ...fields,
    actions(element('button', { className: 'primary' }, submitLabel)),
  );
}

export function describeError(error: unknown): HTMLElement {
  return element('p', { className: 'bad', role: 'alert' }, `Failed: ${(error as Error).message}`);
}

/** Shows a modal dialog. The signal is aborted when it closes, which it also does with the view that opened it. */
export function openDialog(
  title: string,
  viewSignal: AbortSignal,
): { body: HTMLElement; signal: AbortSignal; close(): void } {
  const closed = new AbortController();
  const body = element('div');
  const close = (): void => dialog.close();
  const head = element('div', { className: 'title' }, element('h2', {}, title), button('Close', close));
  const dialog = element('dialog', { ariaLabel: title }, head, body);
  dialog.addEventListener('close', () => {
    closed.abort();
    dialog.remove();
  });
  viewSignal.addEventListener('abort', close, { signal: closed.signal });
  document.body.append(dialog);
  dialog.showModal();
  return { body, signal: closed.signal, close };
}
