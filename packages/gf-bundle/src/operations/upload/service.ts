/** What the upload operations need from a bundle service. @module */
import type { AbortOptions, ByteSource, KeyGuard, WorkOptions } from '@x/primitives';
import type { BundleRecord } from '../../format/service-replies.ts';
import type { ServiceHeaders } from '../../format/service-request.ts';
import type { UploadHistory } from './history.ts';

export interface QueryOptions extends AbortOptions {
  /** Milliseconds for which temporary failures are retried. Default: twice the client's time-out. */
  readonly retryFor?: number | undefined;
}

export interface ObjectAddress {
  readonly bucket: string;
  readonly bundle: string;
  readonly name: string;
}

export interface ServedObject {
  readonly bytes: Uint8Array;
  /** Empty if the reply names none. */
  readonly contentType: string;
}

export interface SignedCall extends WorkOptions {
  readonly bucket: string;
  readonly headers: ServiceHeaders;
  /** A ByteSource is sent as a stream. */
  readonly file?: ByteSource | Uint8Array | Blob;
}

/** Queries retry by themselves, and give `undefined` for "not found". Each post is a single request. */
export interface BundleService {
  readonly history: UploadHistory;
  readonly keyGuard: KeyGuard | undefined;
  /** How often a post may be repeated, once it is known not to have arrived. */
  readonly retries: number;
  /** Milliseconds to wait for one reply. */
  readonly timeout: number;
  queryBundle(bucket: string, name: string, options?: QueryOptions): Promise<BundleRecord | undefined>;
  queryOpenBundle(bucket: string, options?: QueryOptions): Promise<BundleRecord | undefined>;
  fetchObject(address: ObjectAddress, options: QueryOptions): Promise<ServedObject | undefined>;
  bundlerAccount(owner: string, options?: AbortOptions): Promise<string>;
  /** Sends a signed request, follows no redirect, and returns the reply's body. */
  post(path: string, call: SignedCall): Promise<Uint8Array>;
}
