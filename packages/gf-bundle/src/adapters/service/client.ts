/** A client of the bundle service, which puts bundles on chain for a bucket's owner. @module */
import { type AbortOptions, type ByteSink, StowageError } from '@x/primitives';
import {
  type BundleRule,
  checkBundleName,
  checkOwnBundleName,
  checkRule,
} from '../../format/service-limits.ts';
import type { BundleRecord } from '../../format/service-replies.ts';
import type { BundleInput } from '../../operations/read/open-bundle.ts';
import { type UploadOptions, uploadBundle } from '../../operations/upload/upload-bundle.ts';
import { uploadObject } from '../../operations/upload/upload-object.ts';
import {
  bundlerAccount,
  queryBundle,
  queryOpenBundle,
  type ReadObjectOptions,
  readObject,
  type WaitOptions,
  waitUntilSealed,
} from '../../operations/upload/wait.ts';
import type { BundleFile } from '../../operations/write/bundle-file.ts';
import { Connection, type ServiceOptions, type SignedCall } from './connection.ts';

/** A refusal is `SERVICE_ERROR`, with the service's own code in `details.code`. */
export interface ServiceClient {
  /** The address to which `owner` must grant, on chain, a fee allowance and the right to create objects. */
  bundlerAccount(owner: string, options?: AbortOptions): Promise<string>;
  /**
   * Verifies a bundle and sends it. If the service has the same entries under this name, `sent` is false.
   * @throws {StowageError} `NAME_TAKEN` if it has others, and as `quoteUpload` does.
   */
  uploadBundle(
    bucket: string,
    name: string,
    bundle: BundleInput,
    options?: UploadOptions,
  ): Promise<BundleRecord & { readonly sent: boolean }>;
  /** @throws {StowageError} `BUNDLE_NOT_FOUND`, `BUNDLE_EXPIRED` or `TIMEOUT`. */
  waitUntilSealed(bucket: string, name: string, options?: WaitOptions): Promise<BundleRecord>;
  queryBundle(bucket: string, name: string, options?: AbortOptions): Promise<BundleRecord | undefined>;
  queryOpenBundle(bucket: string, options?: AbortOptions): Promise<BundleRecord | undefined>;
  /** Opens a bundle for `uploadObject`. A bucket has one at a time. */
  createBundle(bucket: string, name: string, options?: AbortOptions): Promise<void>;
  /**
   * Adds a file to the open bundle, or to a new one that the service names, and returns that name.
   * @throws {StowageError} `NAME_TAKEN`; `UPLOAD_UNCERTAIN` when sending again could make a duplicate.
   */
  uploadObject(bucket: string, file: BundleFile, options?: AbortOptions): Promise<string>;
  finalizeBundle(bucket: string, name: string, options?: AbortOptions): Promise<void>;
  /** Removes the service's records. An object on chain stays. */
  deleteBundle(bucket: string, name: string, options?: AbortOptions): Promise<void>;
  setRule(bucket: string, rule: BundleRule, options?: AbortOptions): Promise<void>;
  /** @throws {StowageError} `ENTRY_NOT_FOUND` or `HASH_MISMATCH`, before the sink gets anything. */
  readObject(
    bucket: string,
    bundle: string,
    name: string,
    sink: ByteSink,
    options?: ReadObjectOptions,
  ): Promise<{ readonly size: number; readonly verdict: 'verified' | 'unverified' }>;
}

/** @param url with its `/v1`, which is added if there is no path. */
export function createServiceClient(url: string | URL, settings: ServiceOptions = {}): ServiceClient {
  const connection = new Connection(url, settings);

  async function change(path: string, call: SignedCall, hasHappened: () => Promise<boolean>): Promise<void> {
    async function send(): Promise<true> {
      const { length } = await connection.post(path, call);
      if (length === 0) return true;
      throw new StowageError('BAD_REPLY', `expected an empty reply to ${path}, got ${length} bytes`);
    }
    await connection.atMostOnce(send, async () => (await hasHappened()) || undefined, call);
  }

  function changeStatus(
    path: string,
    checkName: (name: string) => string,
    after: readonly (BundleRecord['status'] | undefined)[],
  ): ServiceClient['createBundle'] {
    return async (bucket, name, { signal } = {}) =>
      change(path, { bucket, headers: { 'x-bundle-name': checkName(name) }, signal }, async () =>
        after.includes((await queryBundle(connection, bucket, name, { signal }))?.status),
      );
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
    bundlerAccount: (owner, options = {}) => bundlerAccount(connection, owner, options),
    uploadBundle: (bucket, name, bundle, options = {}) =>
      uploadBundle(connection, bucket, name, bundle, options),
    waitUntilSealed: (bucket, name, options = {}) => waitUntilSealed(connection, bucket, name, options),
    queryBundle: (bucket, name, options = {}) => queryBundle(connection, bucket, name, options),
    queryOpenBundle: (bucket, options = {}) => queryOpenBundle(connection, bucket, options),
    createBundle: changeStatus('createBundle', checkOwnBundleName, ['open']),
    uploadObject: (bucket, file, options = {}) => uploadObject(connection, bucket, file, options),
    finalizeBundle: changeStatus('finalizeBundle', checkBundleName, ['finalized', 'created', 'sealed']),
    deleteBundle: changeStatus('deleteBundle', checkOwnBundleName, [undefined]),
    setRule,
    readObject: (bucket, bundle, name, sink, options = {}) =>
      readObject(connection, { bucket, bundle, name }, sink, options),
  };
}
