/** A client of the bundle service, which puts bundles on chain for a bucket's owner. @module */
import { type AbortOptions, type Sink, StowageError } from '@x/primitives';
import {
  type BundleRule,
  checkBundleName,
  checkOwnBundleName,
  checkRule,
} from '../../format/service-limits.ts';
import type { BundleRecord } from '../../format/service-replies.ts';
import type { BundleInput } from '../../operations/read/open-bundle.ts';
import type { UploadOptions } from '../../operations/upload/quote.ts';
import { type ReadObjectOptions, readObject } from '../../operations/upload/read-back.ts';
import { sendAtMostOnce } from '../../operations/upload/retry.ts';
import type { SignedCall } from '../../operations/upload/service.ts';
import { prepareUpload, sendUpload, type UploadedBundle } from '../../operations/upload/upload-bundle.ts';
import { type UploadObjectOptions, uploadObject } from '../../operations/upload/upload-object.ts';
import { type WaitOptions, waitUntilSealed } from '../../operations/upload/wait.ts';
import type { BundleFile } from '../../operations/write/bundle-file.ts';
import { connect, type ServiceOptions } from './connection.ts';

/**
 * The calls of a bundle service. A refusal is `SERVICE_ERROR`, with the service's own code in `details.code`.
 * When an upload fails after it was sent, `details.upload` is `accepted`, `refused` or `unknown`.
 */
export interface ServiceClient {
  /** The address to which `owner` must grant, on chain, a fee allowance and the right to create objects. */
  bundlerAccount(owner: string, options?: AbortOptions): Promise<string>;
  /**
   * Verifies a bundle, sends it, and reads its entries back. If the service has it already, `sent` is false.
   * @throws {StowageError} `NAME_TAKEN` if the name has other content; `UPLOAD_UNCERTAIN` if that cannot be told;
   * `OBJECT_MISMATCH` if the service accepts the bundle and holds other bytes; `KEY_IN_CONTENT`; and as `quoteUpload` does.
   */
  uploadBundle(
    bucket: string,
    name: string,
    bundle: BundleInput,
    options?: UploadOptions,
  ): Promise<UploadedBundle>;
  /**
   * Polls until the bundle is sealed, which means that it is stored.
   * @throws {StowageError} `BUNDLE_NOT_FOUND`, `BUNDLE_EXPIRED` or `TIMEOUT`.
   */
  waitUntilSealed(bucket: string, name: string, options?: WaitOptions): Promise<BundleRecord>;
  /** The service's record of a bundle, if it has one. */
  queryBundle(bucket: string, name: string, options?: AbortOptions): Promise<BundleRecord | undefined>;
  /** The record of the bundle that `uploadObject` adds to, if one is open. */
  queryOpenBundle(bucket: string, options?: AbortOptions): Promise<BundleRecord | undefined>;
  /** Opens a bundle for `uploadObject`. A bucket has one open bundle at a time. */
  createBundle(bucket: string, name: string, options?: AbortOptions): Promise<void>;
  /**
   * Adds a file to the open bundle, or to a new one that the service names, and returns the bundle's name.
   * If an earlier call stored the same file, it returns that bundle's name and sends nothing.
   * @throws {StowageError} `NAME_TAKEN`, `UPLOAD_UNCERTAIN`, `OBJECT_MISMATCH` or `KEY_IN_CONTENT`, as `uploadBundle` does.
   */
  uploadObject(bucket: string, file: BundleFile | File, options?: UploadObjectOptions): Promise<string>;
  /** Closes an open bundle, so that the service puts it on chain. */
  finalizeBundle(bucket: string, name: string, options?: AbortOptions): Promise<void>;
  /** Removes the service's records. It keeps the file, and an object on chain stays too, so do not reuse the name. */
  deleteBundle(bucket: string, name: string, options?: AbortOptions): Promise<void>;
  /** Sets the bucket's limits for new bundles. */
  setRule(bucket: string, rule: BundleRule, options?: AbortOptions): Promise<void>;
  /**
   * Fetches one file. The service cannot serve an empty entry, so pass the `hash` of one that may be empty.
   * @throws {StowageError} `ENTRY_NOT_FOUND` or `HASH_MISMATCH`, before the sink gets anything.
   */
  readObject(
    bucket: string,
    bundle: string,
    name: string,
    sink: Sink,
    options?: ReadObjectOptions,
  ): Promise<{ readonly size: number; readonly verdict: 'verified' | 'unverified' }>;
}

/**
 * Makes a client of a bundle service. It sends nothing until one of its methods is called.
 * @param url the service's base URL. `/v1` is added if it has no path.
 * @example
 * ```js
 * import { createServiceClient } from '@x/gf-bundle/service';
 *
 * // A stand-in for the network, which answers as the service does for an unknown bundle.
 * const fetch = async () => new Response(null, { status: 404 });
 * const service = createServiceClient('https://service.example/v1', { fetch });
 * console.log(await service.queryBundle('my-bucket', 'site-v1')); // undefined
 * ```
 */
export function createServiceClient(url: string | URL, settings: ServiceOptions = {}): ServiceClient {
  const connection = connect(url, settings);

  async function change(path: string, call: SignedCall, hasHappened: () => Promise<boolean>): Promise<void> {
    async function send(): Promise<true> {
      const { length } = await connection.post(path, call);
      if (length === 0) return true;
      throw new StowageError('BAD_REPLY', `expected an empty reply to ${path}, got ${length} bytes`);
    }
    const findResult = async (): Promise<true | undefined> => (await hasHappened()) || undefined;
    const outcome = await sendAtMostOnce(connection, send, findResult, call);
    if (outcome.upload !== 'accepted') throw outcome.error;
  }

  function changeStatus(
    path: string,
    checkName: (name: string) => string,
    statusesAfter: readonly (BundleRecord['status'] | undefined)[],
  ): ServiceClient['createBundle'] {
    return async (bucket, name, { signal } = {}) => {
      if (path === 'createBundle')
        await connection.keyGuard?.([{ name: "the bundle's name", content: name }]);
      await change(path, { bucket, headers: { 'x-bundle-name': checkName(name) }, signal }, async () =>
        statusesAfter.includes((await connection.queryBundle(bucket, name, { signal }))?.status),
      );
    };
  }

  async function setRule(bucket: string, rule: BundleRule, { signal }: AbortOptions = {}): Promise<void> {
    const { maxSize, maxFiles, maxAge } = checkRule(rule);
    const headers = {
      'x-bundle-max-bundle-size': String(maxSize),
      'x-bundle-max-bundle-files': String(maxFiles),
      'x-bundle-max-finalize-time': String(maxAge),
    };
    // A rule cannot be read back, and setting it twice does no harm.
    await change('setBundleRule', { bucket, headers, signal }, async () => false);
  }

  return {
    bundlerAccount: connection.bundlerAccount,
    uploadBundle: async (bucket, name, bundle, options = {}) =>
      sendUpload(connection, await prepareUpload(connection, bucket, name, bundle, options), options),
    waitUntilSealed: async (bucket, name, options = {}) => waitUntilSealed(connection, bucket, name, options),
    queryBundle: connection.queryBundle,
    queryOpenBundle: connection.queryOpenBundle,
    createBundle: changeStatus('createBundle', checkOwnBundleName, ['open']),
    uploadObject: (bucket, file, options = {}) => uploadObject(connection, bucket, file, options),
    finalizeBundle: changeStatus('finalizeBundle', checkBundleName, ['finalized', 'created', 'sealed']),
    deleteBundle: changeStatus('deleteBundle', checkOwnBundleName, [undefined]),
    setRule,
    readObject: (bucket, bundle, name, sink, options = {}) =>
      readObject(connection, { bucket, bundle, name }, sink, options),
  };
}
