/** Uploads to the bundle service as a `Plan`. @module */
import {
  isStowageError,
  type Journal,
  type Plan,
  type Quote,
  StowageError,
  withDetails,
} from '@x/primitives';
import { createPlan } from '@x/primitives/publish';
import { checkSet } from '../../operations/read/check-set.ts';
import type { BundleInput } from '../../operations/read/open-bundle.ts';
import { UploadHistory } from '../../operations/upload/history.ts';
import type { UploadOptions, UploadQuote } from '../../operations/upload/quote.ts';
import {
  type PreparedUpload,
  prepareUpload,
  sendUpload,
  type UploadedBundle,
} from '../../operations/upload/upload-bundle.ts';
import { deadlineOf, type WaitOptions, waitUntilSealed } from '../../operations/upload/wait.ts';
import { connect, type ServiceOptions } from './connection.ts';

/** A bundle for {@link planPublish}. */
export interface BundleToPublish {
  /** Its name in the bucket. */
  readonly name: string;
  readonly bundle: BundleInput;
  /** A journal for this name alone, which is used instead of the one that `publish` gets. */
  readonly journal?: Journal | undefined;
}

/** Options of {@link planPublish}. `maxWait` is for all the bundles together. */
export interface PublishOptions
  extends Omit<ServiceOptions & UploadOptions, 'journal' | 'onProgress'>,
    WaitOptions {
  readonly bucket: string;
  /** Makes `publish` wait until every bundle is sealed, which means stored. */
  readonly wait?: boolean | undefined;
}

/** The bytes that the bucket will pay rent on. The chain's prices and its fee for each bundle are not known. */
export interface PublishQuote extends Quote {
  /** The `warnings` of each also name the files that a service on MySQL would refuse. */
  readonly bundles: readonly (UploadQuote & { readonly name: string })[];
}

/**
 * Makes every check of `uploadBundle` on all the bundles, and sends nothing. The plan's `publish` uploads those
 * that the service lacks. If it fails, `details.accepted` names the bundles that the service has by then.
 * @throws {StowageError} `KEY_IN_CONTENT`, and as `quoteUpload` does.
 * @example
 * ```js
 * import { writeBundle } from '@x/gf-bundle';
 * import { planPublish } from '@x/gf-bundle/service';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * const bundles = [{ name: 'site', bundle: file.bytes() }];
 * const { quote } = await planPublish('https://service.example/v1', bundles, { bucket: 'my-bucket' });
 * console.log(`${quote.costs[0]?.amount}`); // 131072
 * ```
 */
export async function planPublish(
  url: string | URL,
  bundles: readonly BundleToPublish[],
  options: PublishOptions,
): Promise<Plan<UploadedBundle[], PublishQuote>> {
  const { bucket } = options;
  const service = connect(url, options);
  if (new Set(bundles.map(({ name }) => name)).size < bundles.length) {
    throw new StowageError('INVALID_ARGUMENT', 'two of the bundles have the same name');
  }
  const uploads: (PreparedUpload & Pick<BundleToPublish, 'journal'>)[] = [];
  for (const { name, bundle, journal } of bundles) {
    uploads.push({ ...(await prepareUpload(service, bucket, name, bundle, options)), journal });
  }
  const quotes = uploads.map(({ key, quote }) => ({ name: key.bundle, ...quote }));
  const chargedSize = quotes.reduce((sum, quote) => sum + quote.chargedSize, 0);
  const opened = uploads.map(({ bundle }) => bundle);
  const found = [...checkSet(opened, { partial: true }), ...opened.flatMap(({ warnings }) => warnings)];
  const costs = [{ kind: 'rent', amount: BigInt(chargedSize), unit: 'byte' }] as const;
  const quote: PublishQuote = { costs, warnings: found.map(({ message }) => message), bundles: quotes };

  return createPlan(quote, async ({ journal, confirm, signal, onProgress }) => {
    await confirm(quote);
    const results: UploadedBundle[] = [];
    try {
      for (const upload of uploads) {
        const history = new UploadHistory(upload.journal ?? journal);
        results.push(await sendUpload({ ...service, history }, upload, { ...options, signal, onProgress }));
      }
      const deadline = deadlineOf(options);
      for (const [i, { name, sent }] of options.wait ? results.entries() : []) {
        const sealed = await waitUntilSealed(service, bucket, name, { ...options, signal }, deadline);
        results[i] = { ...sealed, sent };
      }
      return results;
    } catch (error) {
      if (!isStowageError(error) || results.length === 0) throw error;
      const accepted = results.map(({ name }) => name);
      const more = `. Accepted so far, and not sent again by a rerun: ${accepted.join(', ')}`;
      throw withDetails(error, { accepted }, error.message + more);
    }
  });
}
