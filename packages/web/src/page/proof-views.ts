/** Forms that check a proof. A proof shows nothing alone, so each asks for what the user trusts. @module */
import { formatSize } from '@x/primitives';
import type { DealProofAnswer } from '../jobs/proofs.ts';
import { button, code, element, field, form, paragraph } from './dom.ts';
import { saveBlob } from './downloads.ts';
import { Task } from './task.ts';

const FOR_A_WHOLE_CAR =
  'If the deal holds a folder, as the page’s first layout and “deal build --car” make it, each proof is for a whole CAR and not for a file in it. Choose the deal here in place of the file, and then drop the deal alone to verify its files.';
const ZEROS_NOT_PROVEN =
  'Zeros at the end of a file are not proven: the proof also holds if some are added or removed, as long as the piece keeps its size.';

export function dealProofView(proof: File, dropped: File | undefined, signal: AbortSignal): HTMLElement {
  const file = fileInput(dropped, true);
  const deal = element('input', { type: 'text', spellcheck: false });
  const fields = [
    field('The file that the proof is for, or the whole deal', file),
    field('The deal’s PieceCID, from a source that you trust', deal),
  ];
  return verificationForm(fields, dropped !== undefined, signal, async (task) => {
    const trusted = deal.value.trim();
    const answer = await task.run('Verifying', 'verifyDealProof', proof, file.files?.[0] as File, trusted);
    return answer === undefined ? [] : describeAnswer(answer, trusted !== '');
  });
}

function describeAnswer(answer: DealProofAnswer, isTrusted: boolean): HTMLElement[] {
  if ('fault' in answer)
    return [paragraph('bad verdict', `Failed: ${answer.fault}.`), paragraph('', FOR_A_WHOLE_CAR)];
  const { slot, cid, given, isSizeConfirmed } = answer;
  const fact =
    given === 'piece'
      ? `the file is in slot ${slot} of the deal`
      : `the proof is for the whole piece in slot ${slot} of this deal`;
  const verdict = isTrusted
    ? [paragraph('good verdict', `Verified: ${fact}.`)]
    : [
        paragraph('warning verdict', `The proof fits: ${fact}.`),
        paragraph(
          '',
          'Anyone can make such a proof, so enter a PieceCID that you trust. This one leads to ',
          code(cid),
        ),
      ];
  const limits = [
    given === 'piece' ? ZEROS_NOT_PROVEN : 'Drop the deal alone to verify its files.',
    'The chain was not asked whether a provider stores the deal.',
    ...(isSizeConfirmed ? [] : ['A v1 CID has no size, so the deal’s size is only the proof’s claim.']),
  ];
  return [...verdict, paragraph('muted', limits.join(' '))];
}

export function blobProofView(
  saved: File,
  kind: 'blob-proof' | 'blob-header',
  dropped: File | undefined,
  signal: AbortSignal,
): HTMLElement {
  const file = fileInput(dropped, false);
  const key = element('input', { type: 'text', required: true, spellcheck: false });
  const fields = [
    field('The file to check against it, if you have one', file),
    field('The owner’s public key, in hex', key),
  ];
  return verificationForm(fields, false, signal, async (task) => {
    const given = file.files?.[0];
    const verified = await task.run('Verifying', 'verifyBlobDocument', saved, kind, key.value, given);
    if (verified === undefined) return [];
    const { name, content } = verified;
    if (content === undefined) {
      const verdict = `Verified: that key signed ${given ? 'this file' : 'this header'} for ${name}.`;
      const limit = paragraph(
        'muted',
        'A blob is filled with zeros, so zeros at the end of the file are not proven.',
      );
      return [paragraph('good verdict', verdict), ...(given ? [limit] : [])];
    }
    const bytes = `these ${formatSize(content.size)}${given ? ' of the file' : ''}`;
    return [
      paragraph('good verdict', `Verified: ${bytes} are in a blob that the key signed for ${name}.`),
      button('Save the bytes', () => saveBlob('proven.bin', content)),
    ];
  });
}

function fileInput(dropped: File | undefined, required: boolean): HTMLInputElement {
  const chosen = new DataTransfer();
  if (dropped !== undefined) chosen.items.add(dropped);
  return element('input', { type: 'file', required, files: chosen.files });
}

function verificationForm(
  fields: readonly HTMLElement[],
  startsAtOnce: boolean,
  signal: AbortSignal,
  verify: (task: Task) => Promise<HTMLElement[]>,
): HTMLElement {
  const task = new Task(signal);
  const answer = element('div', { role: 'status' });

  async function submit(): Promise<void> {
    answer.replaceChildren();
    answer.replaceChildren(...(await verify(task)));
    answer.scrollIntoView({ block: 'nearest' });
  }

  const inputs = form('Verify', submit, ...fields);
  // An answer must never stand beside other inputs than its own.
  inputs.addEventListener('input', () => {
    task.clear();
    answer.replaceChildren();
  });
  if (startsAtOnce) submit();
  return element('div', {}, inputs, task.element, answer);
}
