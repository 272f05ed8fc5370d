/** Shows a stored file as text, as an image or in a player. None of these runs a script. @module */
import { escapeText } from '@x/primitives';
import type { Opening, Row } from '../jobs/open.ts';
import type { MediaReply, Preview } from '../jobs/preview.ts';
import { describeError, element, openDialog, paragraph } from './dom.ts';
import { JobWorker } from './job-worker.ts';
import { createMediaUrl } from './media-url.ts';

export async function showPreview(
  opening: Opening,
  { name, size = 0 }: Row,
  viewSignal: AbortSignal,
): Promise<void> {
  const { body, signal } = openDialog(name, viewSignal);
  const worker = new JobWorker();
  signal.addEventListener('abort', () => worker.end());
  let failure = paragraph('muted', 'This browser cannot show this file.');
  const onerror = (): void => body.replaceChildren(failure);

  function readMedia(range: string | null): Promise<MediaReply> {
    return worker.run('readMedia', [range]).catch((error) => {
      failure = describeError(error);
      throw error;
    });
  }

  async function render(preview: Preview): Promise<HTMLElement[]> {
    if (preview.kind === 'none') return [paragraph('muted', preview.reason)];
    if (preview.kind === 'text') return textView(preview.text, preview.isCut);
    if (preview.kind === 'image') return [element('img', { src: preview.url, alt: name, onerror })];
    const src = await createMediaUrl(readMedia, signal);
    return [element(preview.kind, { src, controls: true, preload: 'metadata', onerror })];
  }

  body.append(element('progress', { ariaLabel: 'Reading' }));
  try {
    body.replaceChildren(...(await render(await worker.run('openPreview', [opening, name, size]))));
  } catch (error) {
    body.replaceChildren(describeError(error));
  }
}

function textView(text: string, isCut: boolean): HTMLElement[] {
  const textContent = text.replaceAll('\r\n', '\n').replace(/[^\n\t]+/g, escapeText);
  const note = isCut ? [paragraph('muted', 'This is only the start of the file.')] : [];
  return [...note, element('pre', { textContent, tabIndex: 0 })];
}
