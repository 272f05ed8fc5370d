import { isRereadable, type Plan } from '@x/primitives';
import { createPlan } from '@x/primitives/publish';
import type { PlanQuote } from '../../format/plan.ts';
import type { Chain } from '../chain.ts';
import { checkSigner } from '../payment/signer.ts';
import { checkInputs, type FileInput, holdInMemory } from './file-input.ts';
import { quotePublish } from './quote.ts';
import { type PublishOptions, type PublishResult, publishFiles } from './write-file.ts';

/**
 * Prices {@link publishFiles}, and spends nothing until you call `publish`. A plan may be run more than once, so
 * a stream is read into memory, up to 256 MiB.
 * @example
 * ```js
 * import { formatCkb, planPublish } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const plan = await planPublish(createLedger(), [new File(['Hello'], 'a.txt', { type: 'text/plain' })]);
 * console.log(formatCkb(plan.quote.locked)); // 189 CKB
 * console.log((await plan.publish()).files[0]?.uri); // ckbfs://…
 * ```
 */
export async function planPublish(
  chain: Chain,
  files: readonly (FileInput | File)[],
  options: Omit<PublishOptions, 'journal' | 'confirm' | 'onProgress'> = {},
): Promise<Plan<PublishResult, PlanQuote>> {
  const signer = checkSigner(options.signer ?? chain.signer);
  const network = await chain.network({ signal: options.signal });
  const inputs: FileInput[] = [];
  for (const file of checkInputs(files)) {
    const isReady = file.size !== undefined && isRereadable(file.content);
    inputs.push(isReady ? file : await holdInMemory(file, options));
  }
  const quote = quotePublish(inputs, { ...options, signer, network });
  return createPlan(quote, (run) => publishFiles(chain, inputs, { ...options, ...run }));
}
