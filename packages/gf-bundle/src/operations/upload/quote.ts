/** What an upload would be billed for, and whether the service would take it. @module */
import { StowageError, type WorkOptions } from '@x/primitives';
import { type DatabaseProblem, findDatabaseProblems } from '../../format/service-database.ts';
import { checkUpload, type UploadLimits } from '../../format/service-limits.ts';
import { quoteStorage } from '../../format/storage.ts';
import { type BundleInput, toBundle } from '../read/open-bundle.ts';
import { verifyBundle } from '../read/read-bundle.ts';

/** Options of `quoteUpload` and `uploadBundle`. */
export interface UploadOptions extends UploadLimits, WorkOptions {
  /** Called, before anything is sent, for each file that a service on MySQL would refuse. */
  readonly onProblem?: ((problem: DatabaseProblem) => void) | undefined;
  /** Like `onProgress`, for each pass that checks the bundle before the upload. */
  readonly onVerifyProgress?: WorkOptions['onProgress'];
  /** Like `onProgress`, for reading the entries back after the upload. */
  readonly onCheckProgress?: WorkOptions['onProgress'];
}

/** What {@link quoteUpload} finds. */
export interface UploadQuote {
  readonly files: number;
  readonly size: number;
  /** The bytes that mainnet bills the bucket for, for as long as the object is kept. */
  readonly chargedSize: number;
  /** The bundle's own warnings, and the message of each problem that is passed to `onProblem`. */
  readonly warnings: readonly string[];
}

/**
 * Checks a bundle against the service's limits and verifies every hash, which the service does not do. It sends nothing.
 * @throws {StowageError} `LIMIT_EXCEEDED`, and as `verifyBundle` does.
 * @example
 * ```js
 * import { writeBundle } from '@x/gf-bundle';
 * import { quoteUpload } from '@x/gf-bundle/service';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * console.log((await quoteUpload(file.bytes())).chargedSize); // 131072
 * ```
 */
export async function quoteUpload(input: BundleInput, options: UploadOptions = {}): Promise<UploadQuote> {
  const bundle = await toBundle(input, options);
  const { layout, size, entries } = bundle;
  if (layout !== 'trailer')
    throw new StowageError('WRONG_LAYOUT', 'the service reads only the trailer layout');
  checkUpload(size, entries, options);
  const { warnings } = await verifyBundle(bundle, options);
  const problems = findDatabaseProblems(entries);
  for (const problem of problems) options.onProblem?.(problem);
  const messages = [...warnings, ...problems].map(({ message }) => message);
  return { files: entries.length, size, chargedSize: quoteStorage(size).chargedSize, warnings: messages };
}
