/** Forms that check a proof. A proof shows nothing alone, so each asks for what the user trusts. @module */

import { formatSize } from '@x/primitives';
import { downloadButton, element, field, paragraph, section } from './dom.ts';
import { Task } from './task.ts';

export function dealProofView(proof: File, signal: AbortSignal): HTMLElement {
  const payload = element('input', { type: 'file', required: true });
  const deal = element('input', { type: 'text', required: true, spellcheck: false });
  const fields = [
    field('The file that the proof is for', payload),
    field('The deal’s PieceCID, from a source that you trust', deal),
  ];
  return verificationForm(fields, signal, async (task) => {
    const verified = await task.run(
      'Verifying',
      'verifyDealProof',
      proof,
      payload.files?.[0] as File,
      deal.value,
    );
    if (verified === undefined) return [];
    const unconfirmed = verified.isSizeConfirmed
      ? ''
      : ' A v1 CID has no size, so the deal’s size is only the proof’s claim.';
    return [
      paragraph('good', `Verified: the file is in slot ${verified.slot} of that deal.`),
      paragraph('muted', `The chain was not asked whether a provider stores the deal.${unconfirmed}`),
    ];
  });
}

export function blobProofView(
  saved: File,
  kind: 'blob-proof' | 'blob-header',
  signal: AbortSignal,
): HTMLElement {
  const key = element('input', { type: 'text', required: true, spellcheck: false });
  return verificationForm([field('The owner’s public key, in hex', key)], signal, async (task) => {
    const verified = await task.run('Verifying', 'verifyBlobDocument', saved, kind, key.value);
    if (verified === undefined) return [];
    const { name, content } = verified;
    if (content === undefined)
      return [paragraph('good', `Verified: that key signed this header for ${name}.`)];
    return [
      paragraph(
        'good',
        `Verified: these ${formatSize(content.size)} are in a blob that the key signed for ${name}.`,
      ),
      downloadButton('Save the bytes', 'proven.bin', async () => content),
    ];
  });
}

function verificationForm(
  fields: readonly HTMLElement[],
  signal: AbortSignal,
  verify: (task: Task) => Promise<HTMLElement[]>,
): HTMLElement {
  const [task, answer] = [new Task(signal), element('div', { role: 'status' })];
  const submit = element(
    'div',
    { className: 'actions' },
    element('button', { className: 'primary' }, 'Verify'),
  );
  const form = element('form', {}, ...fields, submit);
  // An answer must never stand beside other inputs than its own.
  form.addEventListener('input', () => {
    task.cancel();
    answer.replaceChildren();
  });
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    answer.replaceChildren();
    answer.replaceChildren(...(await verify(task)));
  });
  return section('Verification', form, task.element, answer);
}
