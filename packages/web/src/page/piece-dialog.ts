/** Saves a bare piece. Its deal does not record where the file ends, so the user is asked. @module */
import type { Row } from '../jobs/open.ts';
import { actions, button, element, field, form, openDialog, paragraph } from './dom.ts';
import { download, saveBlob } from './downloads.ts';
import { Task } from './task.ts';

/** Without a row, the PieceCID also says which piece it is. */
export function showPieceDialog(deal: File, row: Row | undefined, viewSignal: AbortSignal): void {
  const { body, signal, close } = openDialog('Save the exact file', viewSignal);
  const task = new Task(signal);
  const answer = element('input', { type: 'text', required: true, spellcheck: false });

  async function saveExact(): Promise<void> {
    const name = row?.name ?? answer.value.trim();
    const content = await task.run('Saving', 'saveExactPiece', deal, answer.value, row?.pieceCid);
    if (content === undefined) return;
    close();
    saveBlob(name, content);
  }

  function savePadded({ name }: Row): void {
    close();
    download(`${name}.padded`, 'saveItem', { sources: [deal] }, name);
  }

  const label = row ? 'The file’s PieceCID, or its length in bytes' : 'The file’s PieceCID';
  body.append(
    paragraph(
      'muted',
      'A piece is a file followed by zeros, and the deal does not record where the file ends. The PieceCID that was shown when the deal was built does. It starts with bafk.',
    ),
    form('Save the file', saveExact, field(label, answer)),
    task.element,
  );
  if (row) body.append(actions(button('Save the piece with its zeros', () => savePadded(row))));
  answer.focus();
}
